"""Driving a real JupyterLab on this machine, for the tests and the speed benchmark."""

import json
import os
import secrets
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Locator, Page

_MOVE = """async slider => {
    const picture = () => slider.closest('.widget-vbox').querySelector('img').src;
    const before = picture(), start = performance.now();
    const key = new KeyboardEvent('keydown', {key: 'ArrowRight', bubbles: true});
    slider.querySelector('.noUi-handle').dispatchEvent(key);
    while (picture() === before && performance.now() - start < 20000)
        await new Promise(requestAnimationFrame);
    return picture() === before ? null : (performance.now() - start) / 1000;
}"""


@contextmanager
def serve(folder: Path) -> Iterator[str]:
    """Serve ``folder`` on loopback. Yields the address of a notebook, with {} for its name."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    token, home = secrets.token_hex(16), folder / ".jupyter"
    settings = home / "lab" / "user-settings" / "@jupyterlab"
    for name, values in {
        "notebook-extension/tracker": {"windowingMode": "none"},  # Draw every cell.
        "apputils-extension/notification": {"fetchNews": "false"},
    }.items():
        path = settings / f"{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(values))
    options = [
        f"--ServerApp.port={port}",
        f"--IdentityProvider.token={token}",
        "--ServerApp.ip=127.0.0.1",
        "--ServerApp.allow_root=True",
        "--LabApp.extension_manager=readonly",
        "--LabApp.expose_app_in_browser=True",
    ]
    server = subprocess.Popen(
        [sys.executable, "-m", "jupyterlab", "--no-browser", *options],
        cwd=folder,
        env=os.environ | {"JUPYTER_CONFIG_DIR": str(home)},
        stderr=subprocess.DEVNULL,
    )
    try:
        for _ in range(600):
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0:
                    break
            time.sleep(0.1)
        yield f"http://127.0.0.1:{port}/lab/tree/{{}}?reset&token={token}"
    finally:
        server.terminate()
        server.wait(60)


def open_notebook(page: Page, address: str) -> None:
    """Open a notebook, and wait for its kernel."""
    page.goto(address)
    notebook = "window.jupyterapp?.shell.currentWidget"
    ready = f"{notebook}?.sessionContext?.session?.kernel?.status === 'idle'"
    page.wait_for_function(ready, timeout=120_000)


def run_all(page: Page, address: str) -> None:
    """Open a notebook, and run every cell."""
    open_notebook(page, address)
    page.evaluate("window.jupyterapp.commands.execute('notebook:run-all-cells')")


def move(slider: Locator) -> float | None:
    """Move a slider one stop. Returns the seconds until its picture changed, if it did."""
    return slider.evaluate(_MOVE)
