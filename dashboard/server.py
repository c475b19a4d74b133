"""Starting Streamlit: on loopback, with no usage statistics and nothing from the network."""

from pathlib import Path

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


def run_dashboard(vessel_path: Path, data: Path, port: int) -> None:
    """Until the process is interrupted."""
    from streamlit.web.cli import main

    options = [f"--{name}={value}" for name, value in (_OPTIONS | {"server.port": port}).items()]
    main(["run", str(Path(__file__).with_name("app.py")), *options, "--", str(vessel_path), str(data)])
