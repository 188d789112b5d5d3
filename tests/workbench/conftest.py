import os
import shutil
import signal
import subprocess
import sys
import time
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import httpx
import numpy as np
import pytest
from PIL import Image

from casefiles.lab import Lab
from forensic.synthetic import synthetic_page
from recognition.support.fonts import font_for
from tests.lab.conftest import start
from training.skeletons import glyph_strokes

WRITERS = ("anil", "bindu", "ചിത്ര")
PATIENCE = 120_000
QUIET_BROWSER = (
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
)


@dataclass
class Served:
    """A running `kaippada serve`, and calls to it as a script would make them."""

    process: subprocess.Popen
    address: str
    lab: Lab

    def __post_init__(self):
        parts = urlsplit(self.address)
        self.origin, self.port = f"http://{parts.netloc}", parts.port
        self.token = parse_qs(parts.query)["token"][0]
        self.bare = httpx.Client(base_url=self.origin, timeout=120, trust_env=False)

    def get(self, route, **query):
        return self.bare.get(f"/api/{route}", params={**query, "token": self.token})

    def post(self, route, **body):
        return self.bare.post(f"/{self.token}/api/{route}", json=body)

    def upload(self, path, **more):
        sent = self.bare.post(f"/{self.token}/api/files", content=path.read_bytes())
        return {"name": path.name, **sent.json(), **more}

    def finished(self, started):
        assert started.status_code == 202, started.text
        while (job := self.get("jobs/show", job=started.json()["job"]).json())[
            "state"
        ] == "running":
            time.sleep(0.1)
        return job

    def actions(self):
        return [entry.action for entry in self.lab.audit_log()]

    def interrupt(self):
        self.process.send_signal(signal.SIGTERM if sys.platform == "win32" else signal.SIGINT)
        return self.process.communicate(timeout=60)


@contextmanager
def serving(lab, *options):
    process = start("serve", "--no-open", "--port", 0, "--jobs", 1, "--lab", lab, *options)
    try:
        address = process.stdout.readline().strip()
        assert address, process.stderr.read()
        served = Served(process, address, Lab(lab, jobs=1))
        with closing(served.bare):
            yield served
        if process.poll() is None:
            assert "Traceback" not in (said := served.interrupt()[1]), said
    finally:
        process.kill()
        process.wait()


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    folder = tmp_path_factory.mktemp("served")
    (folder / "words.txt").write_text("കരം\nകര\nകരടി\nമരം\n", encoding="utf-8")
    with serving(folder / "lab", "--words", folder / "words.txt") as running:
        yield running


def save_page(path, writer, seed, lines=5):
    path.parent.mkdir(parents=True, exist_ok=True)
    Image.fromarray(synthetic_page(writer, seed, lines)).save(path, compress_level=1)
    return path


@pytest.fixture(scope="session")
def pages(tmp_path_factory):
    """Synthetic: known/<writer>/1.png, and questioned.png by bindu. anil has a blank page too."""
    folder = tmp_path_factory.mktemp("pages")
    for number, writer in enumerate(WRITERS):
        save_page(folder / "known" / writer / "1.png", number, 0)
    save_page(folder / "questioned.png", 1, 1)
    Image.new("L", (900, 600), 255).save(folder / "known" / "anil" / "blank.png")
    (folder / "known" / "anil" / "Thumbs.db").write_bytes(b"litter")
    return folder


def written(text, size=110, left=60, baseline=170):
    """Strokes along the centre lines of a font's letters, each a list of [x, y, seconds]."""
    if (font := font_for(text)) is None:
        pytest.skip(f"no font on this machine has {text}")
    strokes, clock = [], 0.0
    for glyph in font.shape(text):
        for line in glyph_strokes(font, [glyph]):
            points = np.vstack([line[::3], line[-1:]])[:, :2] * size + (left, baseline)
            strokes.append([[x, y, (clock := clock + 0.01)] for x, y in points.round(1).tolist()])
    return strokes


def missing(reason):
    (pytest.fail if os.environ.get("KAIPPADA_REQUIRE_BROWSER") == "1" else pytest.skip)(reason)


@contextmanager
def chromium():
    found = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
    if not found:
        missing("there is no chromium on PATH")
    try:
        from playwright.sync_api import expect, sync_playwright
    except ImportError:
        missing("playwright is not installed")
    expect.set_options(timeout=PATIENCE)
    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=found, args=QUIET_BROWSER)
        yield launched
        launched.close()


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture
def expect(browser):
    from playwright.sync_api import expect

    return expect


@pytest.fixture
def page(browser, served):
    """The workbench, open. A script error, a breach of its policy or a call elsewhere fails."""
    context = browser.new_context(viewport={"width": 1280, "height": 900}, has_touch=True)
    context.grant_permissions(["clipboard-read", "clipboard-write"], origin=served.origin)
    opened, faults = context.new_page(), []
    own = (f"{served.origin}/", f"blob:{served.origin}/", "data:")
    opened.set_default_timeout(PATIENCE)
    opened.on("pageerror", lambda error: faults.append(str(error)))
    opened.on("console", lambda said: "Failed to load" in said.text or faults.append(said.text))
    opened.on("request", lambda sent: sent.url.startswith(own) or faults.append(sent.url))
    opened.goto(served.address)
    yield opened
    context.close()
    assert faults == []


def draw(page, strokes, pointer="mouse"):
    """Real input events from the browser, as a mouse, a pen or a finger would cause them."""
    page.locator(".surface").scroll_into_view_if_needed()
    box, devices = page.locator(".surface").bounding_box(), page.context.new_cdp_session(page)
    for stroke in strokes:
        points = [{"x": box["x"] + x, "y": box["y"] + y} for x, y, _ in stroke]
        steps = [(0, points[0]), *((1, point) for point in points[1:]), (2, points[-1])]
        for phase, point in steps:
            if pointer == "touch":
                kind = ("touchStart", "touchMove", "touchEnd")[phase]
                touches = {"type": kind, "touchPoints": [point] if phase < 2 else []}
                devices.send("Input.dispatchTouchEvent", touches)
            else:
                kind = ("mousePressed", "mouseMoved", "mouseReleased")[phase]
                held = {"button": "left", "buttons": int(phase < 2), "pointerType": pointer}
                devices.send("Input.dispatchMouseEvent", {"type": kind, **point, **held})
    devices.detach()


def downloaded(page, button):
    with page.expect_download() as waiting:
        page.get_by_role("button", name=button).click()
    return waiting.value.suggested_filename, Path(waiting.value.path()).read_bytes()


@pytest.fixture
def ui(page):
    class Controls:
        def press(self, name):
            page.get_by_role("button", name=name, exact=True).click()

        def follow(self, name):
            page.get_by_role("link", name=name).first.click()

        def drop(self, *paths):
            """As from a file manager: the browser itself reads the folders."""
            box = page.locator(".drop").bounding_box()
            data = {"items": [], "files": list(map(str, paths)), "dragOperationsMask": 1}
            at = {"x": box["x"] + 80, "y": box["y"] + 20, "data": data}
            devices = page.context.new_cdp_session(page)
            for kind in ("dragEnter", "dragOver", "drop"):
                devices.send("Input.dispatchDragEvent", {"type": kind, **at})

        def choose(self, name):
            page.get_by_role("radio", name=name, exact=True).check()

        def drag(self, picture, *places):
            """Through places given as shares of a picture's width and height. One is a click."""
            picture.wait_for()
            box = picture.bounding_box()
            for at, (x, y) in enumerate(places):
                page.mouse.move(box["x"] + x * box["width"], box["y"] + y * box["height"])
                if not at:
                    page.mouse.down()
            page.mouse.up()

        def region(self):
            sides = ("Left", "Top", "Width", "Height")
            return tuple(int(page.get_by_label(side, exact=True).input_value()) for side in sides)

    return Controls()
