"""Running the command as a user does."""

import json
import subprocess
import sys

COMMAND = [sys.executable, "-m", "hullwatch"]


def run(*arguments, **options):
    return subprocess.run(
        [*COMMAND, *map(str, arguments)], capture_output=True, text=True, timeout=600, check=False, **options
    )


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
