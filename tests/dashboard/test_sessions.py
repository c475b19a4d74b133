"""Sessions, guesses and the gate, without a server: also the rules for listening beyond loopback."""

import asyncio
import os
import time
from urllib.parse import urlencode

import pytest

from analysis.errors import InputError
from dashboard import guesses, sessions, sign_in
from dashboard.gate import Gate
from dashboard.guesses import Guesses
from dashboard.server import require_certificate, run_dashboard
from dashboard.sessions import Sessions, Visitor
from monitor.access import users

PASSWORD = "a fair wind"


@pytest.fixture
def data(tmp_path, monkeypatch):
    monkeypatch.setattr(users, "_COST", 4)
    users.add_user(tmp_path, "kari", "operator", PASSWORD)
    return tmp_path


def signed_in(data):
    kept = Sessions(data, login_required=True)
    return kept, {kept.cookie: kept.begin(users.read_users(data)[0])}


async def post(gate, password=PASSWORD, address="127.0.0.2", query=""):
    """The status and headers of the answer to the form."""
    scope = {"type": "http", "scheme": "http", "method": "POST", "path": "/sign-in", "client": (address, 1)}
    scope |= {"headers": [(b"host", b"localhost")], "query_string": query.encode()}
    sent = []

    async def receive():
        return {"type": "http.request", "body": urlencode({"name": "kari", "password": password}).encode()}

    async def send(message):
        sent.append(message)

    await gate(scope, receive, send)
    return sent[0]["status"], dict(sent[0]["headers"])


def test_no_dashboard_beyond_loopback_without_a_user(tmp_path, monkeypatch):
    monkeypatch.setattr("streamlit.App.run", lambda *_, **__: pytest.fail("it would listen"))
    with pytest.raises(InputError, match="hullwatch user add"):
        run_dashboard(tmp_path / "vessel.toml", tmp_path, 0, "0.0.0.0")


def test_a_certificate_that_is_none(tmp_path):
    (tmp_path / "tls.pem").write_text("not PEM")
    with pytest.raises(InputError, match="two PEM files"):
        require_certificate(tmp_path / "tls.pem", tmp_path / "tls.pem")


def test_without_users_only_loopback_is_open(tmp_path):
    assert Sessions(tmp_path, login_required=False).visitor({}) == Visitor(None)
    assert Sessions(tmp_path, login_required=True).visitor({}) is None


def test_a_session_outlasts_a_restart_and_its_token_is_not_kept(data):
    kept, cookies = signed_in(data)
    visitor = Sessions(data, login_required=True).visitor(cookies)
    assert [visitor.may(role) for role in ("viewer", "operator", "engineer")] == [True, True, False]
    (file,) = (data / "sessions").iterdir()
    assert cookies[kept.cookie] not in file.name + file.read_text()
    for token in ("", file.name, "../users.json", "\udcff"):
        assert kept.visitor({kept.cookie: token}) is None


@pytest.mark.parametrize(
    "change",
    [
        lambda data: (data / "users.json").unlink(),
        lambda data: (data / "users.json").write_text("{"),
        lambda data: users.remove_user(data, "kari"),
        lambda data: users.change_password(data, "kari", PASSWORD),
        lambda data: (users.remove_user(data, "kari"), users.add_user(data, "kari", "operator", PASSWORD)),
    ],
)
@pytest.mark.parametrize("beyond_loopback", [True, False])
def test_what_ends_a_session_opens_no_door(data, change, beyond_loopback):
    kept, (_, cookies) = Sessions(data, login_required=beyond_loopback), signed_in(data)
    assert kept.visitor(cookies).user.name == "kari"
    change(data)
    assert kept.visitor(cookies) is None
    assert kept.visitor({}) is None


@pytest.mark.parametrize(("days", "is_open"), [(29, True), (31, False)])
def test_use_renews_a_session_and_a_month_without_ends_it(data, days, is_open):
    kept, cookies = signed_in(data)
    (file,) = (data / "sessions").iterdir()
    then = time.time() - days * 86_400
    os.utime(file, (then, then))
    assert (kept.visitor(cookies) is not None) == is_open
    assert (file.stat().st_mtime > then + 86_400) == is_open


def test_a_user_has_a_bounded_number_of_sessions(data):
    for _ in range(sessions.MOST_PER_USER + 5):
        kept, cookies = signed_in(data)
    assert len(list((data / "sessions").iterdir())) == sessions.MOST_PER_USER
    assert kept.visitor(cookies) is not None


def test_guessing_slows_to_one_a_minute_and_keeps_no_one_else_out():
    tries = Guesses()
    allowed = [now for now in range(600) if not tries.wait("fd00::1", "kari", now)]
    assert allowed[:12] == [0, 1, 2, 3, 4, 6, 10, 18, 34, 66, 126, 186]
    assert tries.wait("fd00::2", "Kari", 600) > 0
    assert tries.wait("fd00:1::1", "kari", 600) == tries.wait("fd00::1", "ola", 600) == 0


def test_guesses_take_bounded_memory(monkeypatch):
    monkeypatch.setattr(guesses, "REMEMBERED", 10)
    tries = Guesses()
    for index in range(30):
        tries.wait("127.0.0.1", f"{index}" * 1000, 0)
    assert len(tries._tries) == 10
    assert len(repr(tries._tries)) < 2000


def test_the_form_is_slowed_for_the_guesser_alone(data, monkeypatch):
    monkeypatch.setattr(sign_in, "monotonic", lambda: 0.0)

    async def statuses():
        gate = Gate(None, Sessions(data, login_required=True))
        at_once = await asyncio.gather(*(post(gate, "wrong") for _ in range(6)))
        later = [await post(gate, "x" * 100), await post(gate), await post(gate, address="127.0.0.3")]
        return [status for status, _ in (*at_once, *later, await post(gate, "x" * 5000))]

    assert asyncio.run(statuses()) == [403] * 4 + [429] * 2 + [403, 429, 303, 400]


@pytest.mark.parametrize(("page", "led_to"), [("/live", b"/live"), ("//localhost", b"/"), ("/\\a", b"/")])
def test_signing_in_leads_only_to_a_page(data, page, led_to):
    gate = Gate(None, Sessions(data, login_required=True))
    _, headers = asyncio.run(post(gate, query=urlencode({"page": page})))
    assert headers[b"location"] == led_to
    assert b"Max-Age" not in headers[b"set-cookie"]
