import random

import pytest

from casefiles.batch import Source
from casefiles.known.attribution import by_manifest
from casefiles.known.manifest import parse_manifest
from recognition.support.errors import InputError

PLAIN = "file,writer\nscans/a/1.png,007\nscans/b/1.png,അനിൽ\n"
BOTH = [("a/1.png", "007"), ("b/1.png", "അനിൽ")]


@pytest.fixture
def attribute(tmp_path):
    """Each request as (file, writer), or as its problem."""
    for name in "ab":
        (tmp_path / "scans" / name).mkdir(parents=True)
        (tmp_path / "scans" / name / "1.png").touch()

    def call(text, encoding="utf-8", inputs="scans"):
        (tmp_path / "list.csv").write_bytes(text.encode(encoding))
        requests = by_manifest(tmp_path / inputs, tmp_path / "list.csv", None, tmp_path / "lab")
        return [
            each.source.problem or ("/".join(each.source.path.parts[-2:]), each.writer)
            for each in requests
        ]

    return call


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
def test_encodings(attribute, encoding):
    assert attribute(PLAIN, encoding) == BOTH


@pytest.mark.parametrize(
    "text",
    [
        PLAIN.replace(",", ";").replace("\n", "\r\n"),
        PLAIN.replace(",", "\t").replace("\n", "\r"),
        "sep=;\n" + PLAIN.replace(",", ";"),
        "Samples, March;;\n;;\n" + PLAIN.replace(",", ";").replace("\n", ";\n;;\n"),
        PLAIN.replace("file,writer", ' FILE NAME , "Writer ID"'),
        PLAIN.replace("007", '="007"'),
        PLAIN.replace("007", "'007"),
        PLAIN.replace("/", "\\"),
        PLAIN.replace("scans/", "").upper(),
        PLAIN.replace("scans/", "D:\\Old machine\\").replace("/", "\\"),
        'Name,Notes,Writer,Path\nx,"two\nlines",007,a/1.png\ny,,അനിൽ,./scans/b/1.png',
    ],
)
def test_as_spreadsheets_save_it(attribute, text):
    assert attribute(text) == BOTH


def test_the_manifest_may_lie_among_the_files_and_the_paths_select(attribute):
    assert attribute(PLAIN, inputs=".") == BOTH
    assert attribute(PLAIN, inputs="scans/b") == BOTH[1:]


@pytest.mark.parametrize(
    ("row", "problem"),
    [
        ("c/1.png,x", "line 3: 'c/1.png' is not among the files"),
        ("1.png,x", "could be"),
        ("b/1.png,", "name is empty"),
        ("b/1.png,Nair, K.", "more cells than headings"),
        ('b/1.png,"x\nc/1.png,y', "quotation mark"),
        ("b/1.png,#N/A", "formula"),
        (",x", "names no file"),
        ("", "not in"),
    ],
)
def test_a_bad_row_is_named_and_never_guessed(attribute, row, problem):
    first, second, *_ = attribute(f"file,writer\na/1.png,007\n{row}\n")
    assert first == BOTH[0]
    assert problem in second


def test_a_file_given_to_two_writers_goes_to_neither(attribute):
    *good, again = attribute(PLAIN + "a/1.png,x\n")
    assert "both" in good[0]
    assert "both" in again
    assert good[1] == BOTH[1]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "headings"),
        (b"a.png,anil\n", "headings"),
        (b"file,writer\n", "no rows"),
        (b"file,writer,Writer\na,b,c", "two columns"),
        (b"PK\x03\x04", "damaged"),
        (b"\xd0\xcf\x11\xe0", "workbook"),
        ("file,writer\na.png,José".encode("cp1252"), "UTF-8"),
    ],
)
def test_unusable_manifests(data, cause):
    with pytest.raises(InputError, match=cause):
        parse_manifest(data, "list.csv")


def test_pages_and_regions():
    rows = parse_manifest(b'file,writer,page,region\na,x,2.0,"1,2,30,40"\na,y,0,\n', "list.csv")
    assert (rows[0].page, rows[0].region) == (2, (1, 2, 30, 40))
    assert "page number" in rows[1].problem


def test_uploads_are_enrolled_by_an_uploaded_manifest(empty_lab, scans):
    upload = Source("1.png", (scans / "questioned" / "anil.png").read_bytes())
    manifest = Source("list.csv", "File;Writer\r\nC:\\Scans\\1.png;007\r\n".encode("utf-16"))
    assert [page.writer for page in empty_lab.enroll(upload, manifest=manifest)] == ["007"]


def test_fuzzed_manifests_give_only_clean_errors(tmp_path):
    chance = random.Random(0)
    seed = 'file,writer,page,region\na/1.png,അനിൽ,1,"1,2,3,4"\nb\\1.png,007,,\n'
    pieces = [b'"', b",", b";", b"\n", b"\0", b"\xff", b"..", b"/", b"9" * 5000, "²".encode()]
    outcomes = set()
    for _ in range(1500):
        data = bytearray(seed.encode(chance.choice(["utf-8", "utf-8", "utf-16"])))
        for _ in range(chance.randint(1, 4)):
            at = chance.randrange(len(data) + 1)
            data[at : at + chance.randint(0, 3)] = chance.choice([*pieces, chance.randbytes(1)])
        manifest = Source("list.csv", bytes(data), path=tmp_path / "list.csv")
        try:
            requests = by_manifest(Source("a/1.png", b""), manifest, None, tmp_path)
            outcomes.update("refused" if each.source.problem else "read" for each in requests)
        except InputError as error:
            assert str(error).startswith("list.csv")
            outcomes.add("rejected")
    assert outcomes == {"read", "refused", "rejected"}
