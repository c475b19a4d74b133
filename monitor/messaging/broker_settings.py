"""What the embedded broker is told: its addresses, its limits, and who may do what."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from analysis.errors import InputError
from monitor.access.users import LOGGER, User, is_loopback, read_users
from monitor.messaging.messages import topic
from monitor.processes import LOOPBACK, host_and_port

SERVICE = "(service)"  # no user can have this name
_LOGIN_SECONDS = 15  # bcrypt and TLS take their time on a busy machine
# The topics under the vessel's that each may write, and read.
_RIGHTS = {
    SERVICE: (["status", "alarms", "receipts/#"], ["#"]),
    LOGGER: (["samples/#", "metocean"], ["receipts/#", "status"]),
}
_OTHERS_RIGHTS: tuple[list[str], list[str]] = ([], ["status", "alarms"])


@dataclass(frozen=True)
class Listener:
    """`tls` is a certificate and its key."""

    port: int
    host: str = LOOPBACK
    tls: tuple[Path, Path] | None = None


def require_logger(data: Path, listen: str) -> None:
    if not is_loopback(listen) and not _has_logger(read_users(data)):
        raise InputError(
            f"--mqtt-listen {listen} needs a login, and no logger has one; "
            f"add one with 'hullwatch user add NAME --role logger --data {data}'"
        )


def nats_settings(
    folder: Path, listener: Listener, vessel_id: str, users: list[User], service_hash: str, full: bool = False
) -> dict[str, Any]:
    """While the queue is `full`, no one who could add to it is let in."""
    mqtt: dict[str, Any] = {"listen": host_and_port(listener.host, listener.port), "max_ack_pending": 128}
    if listener.tls:
        certificate, key = (str(file.absolute()) for file in listener.tls)
        mqtt["tls"] = {"cert_file": certificate, "key_file": key, "timeout": _LOGIN_SECONDS}
    settings = {
        "server_name": "hullwatch",
        "listen": f"{LOOPBACK}:-1",  # its own protocol cannot be switched off
        "max_payload": 32 * 2**20,
        "max_pending": 1024 * 2**20,
        "write_deadline": "120s",
        "jetstream": {
            "store_dir": str(folder.resolve()),
            "sync_interval": "1s",
            # Out of reach: at its own limit NATS refuses the service too, so the queue would never drain.
            "max_file_store": 2**50,
        },
        "mqtt": mqtt,
    }
    if full or _has_logger(users) or not is_loopback(listener.host):  # even when the last logger is removed
        admitted = [user for user in users if not (full and user.role == LOGGER)]
        logins = [_login(user, vessel_id) for user in [User(SERVICE, SERVICE, service_hash), *admitted]]
        settings["authorization"] = {"users": logins, "timeout": _LOGIN_SECONDS}
    return settings


def _has_logger(users: list[User]) -> bool:
    return any(user.role == LOGGER for user in users)


def _login(user: User, vessel_id: str) -> dict[str, Any]:
    writes, reads = _RIGHTS.get(user.role, _OTHERS_RIGHTS)
    return {
        "user": user.name,
        "password": user.password_hash,
        "allowed_connection_types": ["MQTT"],  # so NATS's own port admits no one
        "permissions": {"publish": _only(writes, vessel_id), "subscribe": _only(reads, vessel_id)},
    }


def _only(topics: list[str], vessel_id: str) -> dict[str, list[str]]:
    """In NATS's spelling. MQTT's a/# includes a, and an empty list would allow everything."""
    subjects = [topic(vessel_id, rest).replace("/", ".").replace("#", ">") for rest in topics]
    subjects += [subject.removesuffix(".>") for subject in subjects if subject.endswith(".>")]
    return {"allow": subjects} if subjects else {"deny": [">"]}
