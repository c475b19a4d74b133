"""hullwatch user, and people's own words in a terminal."""

import json

import bcrypt
from typer.testing import CliRunner

from hullwatch.cli.common import out, print_table
from hullwatch.cli.users import app
from monitor.access.users import read_users
from monitor.service.folder import DataFolder
from tests.support.command import refusal


def test_users_are_kept_from_before_the_first_start(tmp_path):
    data, file = tmp_path / "new" / "data", tmp_path / "password"

    def user(*arguments, **options):
        done = CliRunner().invoke(app, [*map(str, arguments), "--data", str(data)], **options)
        assert done.exit_code == 0, done.exception
        assert "from " not in done.output
        return done.stdout

    assert "--password-file" in refusal("user", "add", "kari", "--data", data, input="")
    assert "has no users" in user("list")
    assert not data.exists()
    file.write_bytes(b"\xef\xbb\xbffrom a file \r\n")
    user("add", "kari", "--role", "engineer", "--password-file", file)
    user("add", "deck", "--role", "logger", env={"HULLWATCH_NEW_PASSWORD": "from the environment"})
    for kept, password in zip(read_users(data), (b"from a file ", b"from the environment"), strict=True):
        assert kept.password_hash.startswith("$2a$11$")
        assert bcrypt.checkpw(password, kept.password_hash.encode())
    user("password", "deck", "--password-file", "-", input="from a pipe\n")
    assert "No one can sign in" in user("remove", "kari")
    assert bcrypt.checkpw(b"from a pipe", read_users(data)[0].password_hash.encode())
    assert (data / "users.json").stat().st_mode & 0o777 == 0o600
    with DataFolder(data, "small", create=True):
        assert json.loads(user("list", "--json")) == {"users": {"deck": {"role": "logger"}}}


def test_a_terminal_is_given_no_orders():
    note = "[red]Åse\x1b[2J\x9b\u202e:smile:"
    with out.capture() as printed:
        out.print(note)
        print_table(["Note"], [[note]])
    assert printed.get().count(r"[red]Åse\x1b[2J\x9b\u202e:smile:") == 2
