import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from analysis.errors import InputError
from monitor.access import users
from monitor.access.users import add_user, authenticate, read_users, require_login

PASSWORD = "a fair wind"


@pytest.fixture(autouse=True)
def cheap_hashes(monkeypatch):
    monkeypatch.setattr(users, "_COST", 4)


def test_only_the_whole_password_of_that_user_is_taken(tmp_path):
    longest = "ø" * 36
    add_user(tmp_path, "kari", "viewer", longest)
    add_user(tmp_path, "ola", "viewer", PASSWORD)
    known = read_users(tmp_path)
    assert authenticate(known, "Kari", longest) == known[0]
    for name, password in (
        ("kari", longest + "x"),
        ("kari", PASSWORD),
        ("per", longest),
        ("ola", "\0\udcff"),
    ):
        assert authenticate(known, name, password) is None
    assert known[0].password_hash not in repr(known)


@pytest.mark.parametrize(
    ("name", "role", "password", "cure"),
    [
        ("KARI", "viewer", PASSWORD, "exists"),
        ("../ola", "viewer", PASSWORD, "use up to 64"),
        ("ola\n", "viewer", PASSWORD, "use up to 64"),
        ("ola", "captain", PASSWORD, "choose one of"),
        ("ola", "viewer", "123456789", "at least 10"),
        ("ola", "viewer", "ø" * 37, "at most 72 bytes"),
        ("ola", "viewer", f"{PASSWORD}\nmore", "line break"),
    ],
)
def test_refusals(tmp_path, name, role, password, cure):
    add_user(tmp_path, "kari", "viewer", PASSWORD)
    with pytest.raises(InputError, match=cure) as refusal:
        add_user(tmp_path, name, role, password)
    assert password not in str(refusal.value)
    assert len(read_users(tmp_path)) == 1


@pytest.mark.parametrize("entry", [{"role": "captain"}, {"password_hash": ""}, {"name": 1}, {"more": 1}])
def test_a_damaged_entry_is_an_error(tmp_path, entry):
    add_user(tmp_path, "kari", "viewer", PASSWORD)
    content = json.loads((tmp_path / "users.json").read_text())
    content["users"][0] |= entry
    (tmp_path / "users.json").write_text(json.dumps(content))
    with pytest.raises(InputError, match=r"users\.json: the file is damaged"):
        read_users(tmp_path)


def test_users_added_at_once_are_all_kept(tmp_path):
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda name: add_user(tmp_path, name, "viewer", PASSWORD), "abcdefgh"))
    assert sorted(user.name for user in read_users(tmp_path)) == list("abcdefgh")


@pytest.mark.parametrize("listen", ["0.0.0.0", "::", "", "192.0.2.1", "127.0.0.1.invalid"])
def test_beyond_loopback_needs_more_than_a_logger(tmp_path, listen):
    for loopback in ("127.0.0.1", "127.0.0.2", "::1", "localhost"):
        require_login(tmp_path, loopback)
    add_user(tmp_path, "deck", "logger", PASSWORD)
    with pytest.raises(InputError, match="hullwatch user add"):
        require_login(tmp_path, listen)
    add_user(tmp_path, "kari", "viewer", PASSWORD)
    require_login(tmp_path, listen)
