import csv
import hashlib
import shutil
import unicodedata

import pytest
from PIL import Image

from casefiles.batch import Source
from casefiles.lab import Lab
from casefiles.records import Writer
from casefiles.store.names import name_key
from recognition.support.errors import UsageError
from tests.lab.conftest import WRITERS, contents


def test_each_sub_folder_is_a_writer_and_originals_are_kept_whole(lab, scans, run):
    assert run("writers", "list", "--json").records == [{"writer": w, "pages": 1} for w in WRITERS]
    data = (scans / "known" / "anil" / "1.png").read_bytes()
    assert lab.original(hashlib.sha256(data).hexdigest()) == data


def test_enrolling_again_changes_and_decodes_nothing(lab, scans, run, decoded):
    before = contents(lab.folder)
    ran = run("enroll", scans / "known", "--json")
    assert ran.code == 0
    assert [(r["status"], r["writer"], r["added"]) for r in ran.records] == [
        ("ok", writer, False) for writer in WRITERS
    ]
    assert contents(lab.folder) == before
    assert decoded == []


def test_a_file_has_one_writer_until_it_is_withdrawn(lab, scans):
    file = scans / "known" / "anil" / "1.png"
    (refused,) = lab.enroll(file, writer="bindu")
    assert refused.status == "error"
    assert "already enrolled for 'anil'" in refused.reason
    lab.withdraw("anil")
    assert lab.enroll(file, writer="bindu")[0].added
    assert lab.writers() == [Writer("bindu", 2), Writer("chitra", 1)]


def test_bad_files_get_reasons_and_the_rest_is_done(scans, tmp_path, run):
    folder = tmp_path / "in"
    shutil.copytree(scans / "known" / "anil", folder / "അനിൽ")
    shutil.copy(scans / "blank.png", folder / "അനിൽ" / "2.png")
    shutil.copy(folder / "അനിൽ" / "1.png", folder / "loose.png")
    (folder / "അനിൽ" / "0.png").write_bytes(b"")
    (folder / "അനിൽ" / "3.txt").write_text("Remember the receipts.")
    ran = run("enroll", folder, "--json")
    assert ran.code == 3
    assert [r["status"] for r in ran.records] == ["error", "error", "ok", "unsuitable", "error"]
    assert all(r["file"] in r["reason"] for r in ran.records if r["status"] != "ok")
    assert run("writers", "list", "--json").records == [{"writer": "അനിൽ", "pages": 1}]


@pytest.mark.parametrize("blanks", [1, 4])
def test_every_page_of_a_file_is_enrolled_and_blanks_are_reported(
    empty_lab, scans, tmp_path, blanks
):
    first, last = (Image.open(scans / name) for name in ("known/anil/1.png", "questioned/anil.png"))
    rest = [Image.open(scans / "blank.png")] * blanks + [last]
    first.save(tmp_path / "many.tif", save_all=True, append_images=rest)
    reported = []
    pages = empty_lab.enroll(
        tmp_path / "many.tif", writer="a", progress=lambda *n: reported.append(n)
    )
    expected = list(enumerate(["ok", *["unsuitable"] * blanks, "ok"], 1))
    assert [(page.page, page.status) for page in pages] == expected
    assert "page 2" in pages[1].reason
    assert reported[-1] == (blanks + 2, blanks + 2)
    again = empty_lab.enroll(tmp_path / "many.tif", writer="a")
    assert [(page.page, page.status) for page in again] == expected
    assert empty_lab.writers() == [Writer("a", 2)]


def test_regions_of_one_form_can_have_different_writers(lab, scans, tmp_path):
    top, bottom = (Image.open(scans / "questioned" / f"{name}.png") for name in WRITERS[:2])
    form = Image.new("L", (top.width, top.height + bottom.height), 255)
    form.paste(top)
    form.paste(bottom, (0, top.height))
    form.save(file := tmp_path / "form.png")
    upper, lower = (0, 0, *top.size), (0, top.height, *bottom.size)
    assert lab.identify(file, region=lower).questioned[0].candidates[0].writer == "bindu"
    assert lab.enroll(file, writer="anil", region=upper)[0].added
    assert lab.enroll(file, writer="bindu", region=lower)[0].added
    assert lab.enroll(file, writer="anil")[0].status == "error"
    assert lab.pages("bindu")[1].region == lower


def test_uploaded_bytes_are_enrolled(empty_lab, scans):
    upload = Source("../../x.png", (scans / "questioned" / "anil.png").read_bytes())
    (page,) = empty_lab.enroll({"007": [upload]})
    assert (page.file, page.writer, page.added) == ("../../x.png", "007", True)


def test_a_lab_inside_the_folder_is_not_enrolled_into_itself(scans, tmp_path):
    shutil.copytree(scans / "known" / "anil", tmp_path / "anil")
    lab = Lab(tmp_path / "lab", jobs=1)
    lab.enroll(tmp_path)
    assert [page.writer for page in lab.enroll(tmp_path)] == ["anil"]


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("അനിൽ", "അനില\u0d4d\u200d"),
        ("മോഹൻ നായർ", unicodedata.normalize("NFD", " മോഹന\u0d4d\u200d  നായര\u0d4d\u200d")),
        ("ആന്റണി", "ആൻ്റണി"),
        ("ആന്റണി", "ആന\u0d4d\u200d\u0d4dറണി"),
        ("ഗൗരി", "ഗൌരി"),
        ("José", "\ufeffJose\u0301\u200b"),
    ],
)
def test_spellings_of_one_name(one, other):
    assert name_key(one) == name_key(other)


@pytest.mark.parametrize(("one", "other"), [("007", "7"), ("a1", "A1"), ("അവൻ", "അവന്")])
def test_names_that_differ(one, other):
    assert name_key(one) != name_key(other)


def test_two_spellings_are_one_writer(lab, scans):
    lab.rename("anil", "അനിൽ")
    (page,) = lab.enroll(scans / "questioned" / "anil.png", writer="അനില\u0d4d\u200d")
    assert page.writer == "അനിൽ"
    assert Writer("അനിൽ", 2) in lab.writers()
    with pytest.raises(UsageError, match="taken"):
        lab.rename("bindu", "അനില\u0d4d\u200d")


def test_withdrawing_one_sample(lab, scans, run):
    (page,) = lab.enroll(scans / "questioned" / "anil.png", writer="anil")
    assert run("writers", "withdraw", "bindu", "--sample", page.sample).code == 2
    assert run("writers", "withdraw", "anil", "--sample", 1, "--reason", "mislabelled").code == 0
    assert [r["sample"] for r in run("writers", "show", "anil", "--json").records] == [page.sample]
    assert "mislabelled" in run("audit").out


def test_codebook_entries_are_exported_safely(lab, tmp_path, run, monkeypatch):
    monkeypatch.setattr("casefiles.known.codebook._ROWS_AT_A_TIME", 2)
    lab.rename("anil", "=1+1")
    assert run("writers", "export", "--out", tmp_path / "all.csv").code == 0
    with (tmp_path / "all.csv").open(encoding="utf-8-sig", newline="") as table:
        rows = list(csv.DictReader(table))
    assert [row["writer"] for row in rows] == ["'=1+1", "bindu", "chitra"]
    numbers = [[float(cell) for cell in list(row.values())[8:]] for row in rows]
    assert len(numbers[0]) > 100
    assert numbers[0] != numbers[1]


def test_a_name_typed_in_an_ascii_locale_is_the_same_writer(lab, scans):
    undecoded = "അനിൽ".encode().decode("ascii", "surrogateescape")
    (page,) = lab.enroll(scans / "questioned" / "anil.png", writer=undecoded)
    assert page.writer == "അനിൽ"
