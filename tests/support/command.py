"""Running the command as a user does."""

import json
import multiprocessing
import os
import runpy
import subprocess
import sys
import tempfile
from pathlib import Path

COMMAND = [sys.executable, "-m", "hullwatch"]
_PATIENCE = 600  # s
# Importing these takes most of a short command's time, so commands are forked from a process that has them.
_LIBRARIES = [
    "influxdb_client",
    "numba",
    "pandas",
    "pyarrow.parquet",
    "scipy.interpolate",
    "scipy.signal",
    "typer",
]
_FORKS = multiprocessing.get_context("forkserver")
_FORKS.set_forkserver_preload(_LIBRARIES)


def run(*arguments, input="", **options):
    """In a process of its own; with any of subprocess's options, such as `cwd`, in a new interpreter."""
    arguments = list(map(str, arguments))
    if options:
        return subprocess.run(
            [*COMMAND, *arguments],
            input=input,
            capture_output=True,
            text=True,
            timeout=_PATIENCE,
            check=False,
            **options,
        )
    with tempfile.TemporaryDirectory() as folder:
        streams = [Path(folder, name) for name in ("stdin", "stdout", "stderr")]
        streams[0].write_text(input)
        process = _FORKS.Process(target=_as_main, args=[arguments, dict(os.environ), streams])
        process.start()
        process.join(_PATIENCE)
        if process.exitcode is None:
            process.kill()
            raise subprocess.TimeoutExpired(arguments, _PATIENCE)
        return subprocess.CompletedProcess(arguments, process.exitcode, *(s.read_text() for s in streams[1:]))


def _as_main(arguments, environment, streams):
    os.environ.clear()
    os.environ.update(environment)
    for number, path in enumerate(streams):
        os.dup2(os.open(path, os.O_RDWR | os.O_CREAT), number)
    sys.stdin, sys.argv = os.fdopen(0), ["hullwatch", *arguments]
    runpy.run_module("hullwatch", run_name="__main__")


def run_json(*arguments, **options):
    """The result of a command that must succeed."""
    done = run(*arguments, "--json", **options)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def refusal(*arguments, **options):
    """The message of a command that must fail cleanly."""
    done = run(*arguments, **options)
    assert done.returncode != 0, done.stdout
    assert "Traceback" not in done.stderr, done.stderr
    return done.stderr
