"""A running workbench, and a Chromium to look at it with."""

import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from playwright.sync_api import sync_playwright

_FLAGS = ["--disable-background-networking", "--disable-component-update", "--disable-gpu"]


@contextmanager
def workbench(lab: str) -> Iterator[tuple[Any, str]]:
    """Gives the browser, and the workbench's address."""
    chromium = shutil.which("chromium") or sys.exit("There is no chromium on PATH.")
    command = [sys.executable, "-m", "casefiles", "serve", "--no-open", "--lab", lab]
    with (
        sync_playwright() as playwright,
        subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8") as server,
    ):
        try:
            address = next(iter(server.stdout or ())).strip()
            yield playwright.chromium.launch(executable_path=chromium, args=_FLAGS), address
        finally:
            server.terminate()
