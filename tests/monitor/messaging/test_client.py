import pytest

from analysis.errors import InputError
from monitor.messaging.client import Address, why_unreachable
from tests.support.certificates import Certificates
from tests.support.servers import Mosquitto, free_port


@pytest.mark.parametrize(
    ("url", "shown"),
    [
        ("localhost", "mqtt://localhost:1883"),
        ("mqtts://localhost", "mqtts://localhost:8883"),
        ("mqtts://crew:hush@[::1]:9", "mqtts://[::1]:9"),
    ],
)
def test_an_address_shows_no_login(monkeypatch, url, shown):
    monkeypatch.setenv("HULLWATCH_MQTT_USER", "crew")
    monkeypatch.setenv("HULLWATCH_MQTT_PASSWORD", "hush")
    address = Address.parse(url)
    assert (str(address), address.user, address.password) == (shown, "crew", "hush")
    assert "hush" not in repr(address)


@pytest.mark.parametrize(
    ("url", "variables", "message"),
    [
        ("http://crew:hush@localhost", {}, "is not like mqtt://"),
        ("mqtt://crew:1#hush@localhost", {}, "is not like mqtt://"),
        ("mqtt://localhost?password=hush", {}, "is not like mqtt://"),
        ("mqtt://a..b", {}, "is not like mqtt://"),
        ("localhost", {"PASSWORD": "hush"}, "set HULLWATCH_MQTT_USER"),
        ("mqtts://localhost", {"CA": __file__}, "HULLWATCH_MQTT_CA: .* not a readable PEM"),
        ("mqtts://localhost", {"CERT": __file__}, "HULLWATCH_MQTT_CERT and"),
        ("mqtts://localhost", {"KEY": __file__}, "set HULLWATCH_MQTT_CERT"),
    ],
)
def test_bad_settings_are_explained(monkeypatch, url, variables, message):
    for name, value in variables.items():
        monkeypatch.setenv(f"HULLWATCH_MQTT_{name}", value)
    with pytest.raises(InputError, match=message) as refusal:
        Address.parse(url)
    assert "hush" not in str(refusal.value)


def test_each_failure_of_tls_is_told_apart(tmp_path, monkeypatch):
    own, other = Certificates(tmp_path / "own"), Certificates(tmp_path / "other")
    broker, port = Mosquitto(tmp_path), free_port()
    with (tmp_path / "mosquitto.conf").open("a") as settings:
        settings.write(f"listener {port} 127.0.0.1\nrequire_certificate true\n")
        settings.write(f"cafile {own.ca}\ncertfile {own.cert}\nkeyfile {own.key}\n")

    def why(url=f"mqtts://127.0.0.1:{port}", **variables):
        for name, value in variables.items():
            monkeypatch.setenv(f"HULLWATCH_MQTT_{name}", str(value))
        return why_unreachable(Address.parse(url))

    assert "is it running?" in why()
    with broker:
        assert "is not trusted" in why()
        assert "is not trusted" in why(CA=other.ca)
        assert "Hostname mismatch" in why(f"mqtts://localhost:{port}", CA=own.ca)
        assert "client certificate" in why()
        assert "client certificate" in why(CERT=other.cert, KEY=other.key)
        assert "was lost" in why(CERT=own.cert, KEY=own.key)  # nothing is wrong now
        assert "need mqtts://" in why(f"mqtt://127.0.0.1:{port}")
        assert "speak TLS" in why(f"mqtts://127.0.0.1:{broker.port}")
