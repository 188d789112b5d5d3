import shutil

import pytest
from PIL import Image

from casefiles import Lab
from forensic.screening.copies import Shortlist


@pytest.fixture
def crop(scans, tmp_path):
    """Part of anil's known page, smaller and saved again."""
    with Image.open(scans / "known/anil/1.png") as page:
        part = page.crop((300, 0, 1500, page.height // 2))
        part.resize((part.width * 2 // 3, part.height * 2 // 3)).save(tmp_path / "crop.jpg")
    return tmp_path / "crop.jpg"


@pytest.fixture
def own_lab(enrolled, tmp_path):
    return Lab(shutil.copytree(getattr(enrolled, "folder", enrolled), tmp_path / "own"), jobs=1)


def copies(page):
    return [warning for warning in page.warnings if "same writing" in warning]


def test_a_copy_is_enrolled_with_a_warning_that_is_kept(own_lab, crop, scans):
    copy, other = own_lab.enroll([crop, scans / "questioned/anil.png"], writer="anil")
    assert copy.added
    assert "sample 1 (1.png)" in copies(copy)[0]
    assert not copies(other)
    assert copies(own_lab.pages("anil")[1]) == copies(copy)


def test_another_writers_page_is_found_without_the_cache_and_not_named(own_lab, crop):
    shutil.rmtree(own_lab.folder / "cache")
    [warning] = copies(own_lab.enroll(crop, writer="devi")[0])
    assert "sample 1 of another writer" in warning
    assert "anil" not in warning


def test_a_withdrawn_page_is_no_longer_copied(own_lab, crop):
    own_lab.withdraw("anil")
    assert not copies(own_lab.enroll(crop, writer="devi")[0])


def test_a_copy_within_one_enrolment_is_found(scans, crop, tmp_path):
    pages = Lab(tmp_path / "new", jobs=1).enroll({"a": crop, "b": scans / "known/anil/1.png"})
    assert [len(copies(page)) for page in pages] == [0, 1]


def test_a_case_is_told_of_an_exhibit_that_copies_another(scans, crop, tmp_path):
    cases = Lab(tmp_path / "new", jobs=1).cases
    cases.new("1", examiner="E")
    cases.add("1", scans / "known/anil/1.png", writer="anil")
    copy, other = cases.add("1", [crop, scans / "questioned/anil.png"])
    assert "exhibit K1" in copies(copy)[0]
    assert not copies(other)


def test_the_shortlist_finds_a_page_beyond_its_first_block(cleaned):
    from forensic.cleaning import prepare
    from forensic.page import Page
    from forensic.screening.fingerprints import fingerprint
    from forensic.synthetic import synthetic_page

    other, shortlist = fingerprint(prepare(Page(synthetic_page(2, lines=2)))), Shortlist()
    for each in [other] * 200 + [fingerprint(cleaned), other[:0], other]:
        shortlist.add(each)
    assert shortlist.likeliest(fingerprint(cleaned), 1) == [200]
