"""Starting Streamlit: on loopback, with no usage statistics and nothing from the network."""

from pathlib import Path

from monitor.access.users import require_login
from monitor.processes import LOOPBACK

_OPTIONS = {
    "server.address": LOOPBACK,
    "server.headless": "true",
    "server.fileWatcherType": "none",
    "browser.gatherUsageStats": "false",
    "browser.serverAddress": LOOPBACK,
    "client.toolbarMode": "viewer",
    "client.showErrorLinks": "false",
    "global.developmentMode": "false",
    "runner.magicEnabled": "false",
    "theme.primaryColor": "#0072b2",
}


def run_dashboard(
    vessel_path: Path, data: Path, port: int, listen: str = LOOPBACK, tls: tuple[Path, Path] | None = None
) -> None:
    """Until the process is interrupted. `tls` is the certificate and its key."""
    from streamlit.web.cli import main

    require_login(data, listen)
    settings = _OPTIONS | {"server.port": port}
    if tls is not None:
        settings |= {"server.sslCertFile": tls[0], "server.sslKeyFile": tls[1]}
    options = [f"--{name}={value}" for name, value in settings.items()]
    main(["run", str(Path(__file__).with_name("app.py")), *options, "--", str(vessel_path), str(data)])
