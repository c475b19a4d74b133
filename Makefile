# Each target sets up .venv first, with any Python from 3.11 on: make demo PYTHON=python3.12
PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
INSTALL = $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt

.PHONY: demo test lint constraints

demo: $(VENV)/.product
	exec $(BIN)/hullwatch demo $(ARGS)

test: $(VENV)/.tools
	$(BIN)/python -m pytest --numprocesses 2 $(ARGS)

lint: $(VENV)/.tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

constraints: $(VENV)/.made
	$(BIN)/python -m pip install --quiet --disable-pip-version-check uv
	$(BIN)/python -m uv pip compile pyproject.toml --quiet --all-extras --universal --python-version 3.11 \
		--no-header --no-annotate --output-file constraints.txt $(ARGS)

$(VENV)/.made:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Hullwatch needs Python 3.11 or later: make PYTHON=...")'
	$(PYTHON) -m venv $(VENV)
	touch $@

$(VENV)/.product: $(VENV)/.made pyproject.toml constraints.txt
	$(INSTALL) --editable .
	touch $@

$(VENV)/.tools: $(VENV)/.made pyproject.toml constraints.txt
	$(INSTALL) --editable '.[hydro,waves,test,lint]'
	touch $@
