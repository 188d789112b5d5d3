import re

import pytest

from casefiles.cli import main
from casefiles.reports import collection_form
from forensic.cleaning import prepare
from forensic.loading import read_page
from recognition.support.errors import UnsuitableError

VOWELS = "അആഇഈഉഊഋഎഏഐഒഓഔ"
CONSONANTS = "കഖഗഘങചഛജഝഞടഠഡഢണതഥദധനപഫബഭമയരലവശഷസഹളഴറ"
SIGNS = "ാിീുൂൃെേൈൊോൗംഃ്"
CHILLUS = "ൺൻർൽൾ"
CONJUNCTS = "ക്ക ങ്ക ങ്ങ ച്ച ഞ്ച ഞ്ഞ ട്ട ണ്ട ണ്ണ ത്ത ന്ത ന്ന പ്പ മ്പ മ്മ യ്യ ല്ല വ്വ ള്ള റ്റ ന്റ ക്ഷ ്യ ്ര ്വ"


def test_the_printed_passage_covers_the_alphabet(either_reader):
    passage = re.search("പ്രിയപ്പെട്ട.*നേരുന്നു", either_reader(collection_form().pdf))[0]
    wanted = [*VOWELS, *CONSONANTS, *SIGNS, *CHILLUS, *CONJUNCTS.split()]
    assert [letter for letter in wanted if letter not in passage] == []


def test_a_writers_pages_do_not_share_their_text(pages_of):
    pages = pages_of(collection_form().pdf)
    first, second, free = re.split("Sheet [23]", pages[1])
    words = [set(re.findall("[\u0d00-\u0d7f]{4,}", text)) for text in (first, second)]
    assert min(map(len, words)) > 40
    assert len(words[0] & words[1]) <= 3
    assert "own words" in free
    assert pages[2:] == [""] * 3


def test_nothing_printed_on_a_sheet_is_taken_for_writing():
    with pytest.raises(UnsuitableError):
        prepare(read_page(collection_form().pdf, "form.pdf", 3))


def test_the_command_writes_the_form_and_makes_no_lab(tmp_path):
    with pytest.raises(SystemExit) as ended:
        main(["form", "--out", str(tmp_path / "form.pdf"), "--lab", str(tmp_path / "lab")])
    assert ended.value.code == 0
    assert [path.name for path in tmp_path.iterdir()] == ["form.pdf"]
    assert (tmp_path / "form.pdf").read_bytes() == collection_form().pdf
