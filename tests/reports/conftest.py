import re
import shutil
import subprocess

import pypdfium2
import pytest

from casefiles.reports import collection_form


def _pdfium_pages(pdf):
    with pypdfium2.PdfDocument(pdf) as document:
        return [page.get_textpage().get_text_range() for page in document]


def _poppler_pages(pdf):
    if not shutil.which("pdftotext"):
        pytest.skip("pdftotext (poppler-utils) is not installed")
    done = subprocess.run(
        ["pdftotext", "-enc", "UTF-8", "-", "-"], input=pdf, capture_output=True, check=True
    )
    assert done.stderr == b""
    # Poppler wraps right-to-left words in direction marks of its own.
    return re.sub("[\u202a-\u202c]", "", done.stdout.decode()).split("\f")[:-1]


def _tidied(pages):
    return lambda pdf: [" ".join(page.split()) for page in pages(pdf)]


@pytest.fixture
def pages_of():
    """A PDF's text, a string for each page."""
    return _tidied(_pdfium_pages)


@pytest.fixture
def text_of(pages_of):
    return lambda pdf: " ".join(pages_of(pdf))


@pytest.fixture(params=[_pdfium_pages, _poppler_pages], ids=["pdfium", "pdftotext"])
def either_reader(request):
    return lambda pdf: " ".join(_tidied(request.param)(pdf))


@pytest.fixture
def override(tmp_path):
    """Saves a lab's template, and gives the lab's folder of them."""

    def save(name, content):
        path = tmp_path / "templates" / "report" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / "templates"

    return save


@pytest.fixture
def typeset(override):
    """Makes a document of the given markup."""
    return lambda markup: collection_form(
        templates=override("form.xml", f"<document>{markup}</document>")
    )
