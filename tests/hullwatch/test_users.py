"""hullwatch user, and people's own words in a terminal."""

import os

import bcrypt

from hullwatch.cli.common import out, print_table
from monitor.access.users import read_users
from monitor.service.folder import DataFolder
from tests.support.command import refusal, run, run_json


def test_users_are_kept_from_before_the_first_start(tmp_path):
    data, file = tmp_path / "new" / "data", tmp_path / "password"
    assert "--password-file" in refusal("user", "add", "kari", "--data", data, input="")
    assert "no user 'kari'" in refusal("user", "remove", "kari", "--data", data)
    assert not data.exists()
    file.write_bytes(b"\xef\xbb\xbffrom a file \r\n")
    environment = os.environ | {"HULLWATCH_NEW_PASSWORD": "from the environment"}
    done = [
        run("user", "add", "kari", "--role", "engineer", "--data", data, "--password-file", file),
        run("user", "add", "deck", "--role", "logger", "--data", data, env=environment),
    ]
    for user, password in zip(read_users(data), (b"from a file ", b"from the environment"), strict=True):
        assert user.password_hash.startswith("$2a$11$")
        assert bcrypt.checkpw(password, user.password_hash.encode())
    done += [
        run("user", "password", "deck", "--data", data, "--password-file", "-", input="from a pipe\n"),
        run("user", "remove", "kari", "--data", data),
    ]
    assert all(step.returncode == 0 and "from " not in step.stdout + step.stderr for step in done)
    assert bcrypt.checkpw(b"from a pipe", read_users(data)[0].password_hash.encode())
    assert (data / "users.json").stat().st_mode & 0o777 == 0o600
    with DataFolder(data, "small", create=True):
        assert run_json("user", "list", "--data", data) == {"users": {"deck": {"role": "logger"}}}


def test_a_terminal_is_given_no_orders():
    note = "[red]Åse\x1b[2J\x9b\u202e:smile:"
    with out.capture() as printed:
        out.print(note)
        print_table(["Note"], [[note]])
    assert printed.get().count(r"[red]Åse\x1b[2J\x9b\u202e:smile:") == 2
