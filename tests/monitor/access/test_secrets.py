import threading
from contextlib import closing, contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from analysis.errors import InputError
from monitor.access.secrets import read_secret, read_token
from monitor.stores.contract import StoreUnavailable
from monitor.stores.influx_link import InfluxLink
from tests.support.certificates import Certificates
from tests.support.servers import Influx


@pytest.mark.parametrize("content", [" sjø $1", " sjø $1\n", "\ufeff sjø $1\r\n"])
def test_a_file_gives_its_line_with_its_spaces(tmp_path, monkeypatch, content):
    (tmp_path / "secret").write_bytes(content.encode())
    monkeypatch.setenv("KEY", "")
    assert read_secret("KEY") is None
    monkeypatch.setenv("KEY_FILE", str(tmp_path / "secret"))
    assert read_secret("KEY") == " sjø $1"


@pytest.mark.parametrize(
    ("variables", "content", "message"),
    [
        ({"KEY": "hush", "KEY_FILE": "file"}, b"hush", "both KEY and KEY_FILE"),
        ({"KEY_FILE": "hush"}, b"", "KEY_FILE: cannot read"),
        ({"KEY_FILE": "file"}, b"\n", "is empty"),
        ({"KEY_FILE": "file"}, b"hush\nhush\n", "one line"),
        ({"KEY_FILE": "file"}, b"hush\xff", "UTF-8"),
        ({"KEY": "hush\n"}, b"", "KEY: the secret must be one line"),
        ({"KEY": "hush€"}, b"", "ASCII"),
    ],
)
def test_a_bad_secret_is_explained_and_not_quoted(tmp_path, monkeypatch, variables, content, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "file").write_bytes(content)
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    with pytest.raises(InputError, match=message) as refusal:
        read_token("KEY")
    assert "hush" not in str(refusal.value)


@contextmanager
def https_influx(certificates):
    """It takes any write. Gives its URL and the requests' paths and Authorization headers."""
    requests = []

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            self.rfile.read(int(self.headers["Content-Length"]))
            requests.append((self.path, self.headers["Authorization"]))
            self.send_response(204)
            self.end_headers()

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.socket = certificates.server_context().wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        try:
            yield f"https://127.0.0.1:{server.server_port}", requests
        finally:
            server.shutdown()


def test_a_token_goes_only_to_a_trusted_server_and_as_influxdb_2_and_3_document(tmp_path, monkeypatch):
    certificates = Certificates(tmp_path)
    (tmp_path / "token").write_text("apiv3_hush==\n")
    monkeypatch.setenv("HULLWATCH_INFLUX_TOKEN_FILE", str(tmp_path / "token"))
    with https_influx(certificates) as (url, requests):
        with closing(InfluxLink(url)) as link, pytest.raises(StoreUnavailable, match="HULLWATCH_INFLUX_CA"):
            link.write(["m v=1"])
        assert not requests
        monkeypatch.setenv("HULLWATCH_INFLUX_CA", str(certificates.ca))
        with closing(InfluxLink(url)) as link:
            link.write(["m v=1"])
    [(path, authorization)] = requests
    assert authorization == "Token apiv3_hush=="
    assert "hush" not in path


def test_influxdb_refuses_a_wrong_password(tmp_path, monkeypatch):
    with Influx(tmp_path, login=True) as server:
        url = server.new_database()
        list(InfluxLink(url).query("CREATE USER crew WITH PASSWORD 'hush-right' WITH ALL PRIVILEGES"))
        monkeypatch.setenv("HULLWATCH_INFLUX_USER", "crew")
        monkeypatch.setenv("HULLWATCH_INFLUX_PASSWORD_FILE", str(tmp_path / "password"))
        (tmp_path / "password").write_text("hush-wrong\n")
        with pytest.raises(StoreUnavailable, match=r"401.*HULLWATCH_INFLUX_PASSWORD") as refusal:
            InfluxLink(url).ensure_database()
        assert "hush" not in str(refusal.value)
        (tmp_path / "password").write_text("hush-right\n")
        InfluxLink(url).ensure_database()
