import random

import pytest

from recognition.scripts.composition import compose
from recognition.scripts.inventory import ETHIOPIC, GRANTHA, MALAYALAM, ethiopic_orders
from recognition.scripts.spelling import grantha
from training.decomposition import decompose

MALAYALAM_WRITTEN = {
    "കേരളം": "േ ക ര ള ം",
    "കൈപ്പട": "െ െ ക പ്പ ട",
    "കൊടി": "െ ക ാ ട ി",
    "പ്രേമം": "േ ്ര പ മ ം",
    "ക്രോധം": "േ ്ര ക ാ ധ ം",
    "ഈച്ച": "ഇ ൗ ച്ച",
    "ഐക്യം": "െ എ ക ്യ ം",
    "ഓണം": "ഒ ാ ണ ം",
    "സ്വാതന്ത്ര്യം": "സ ്വ ാ ത ്ര ന്ത ്യ ം",
    "അവൻ": "അ വ ൻ",
    "സ്നേഹം": "സ ് േ ന ഹ ം",
    "എന്റെ": "എ െ ന്റ",
    "അതു്": "അ ത ു ്",
}
# Given in Malayalam letters, to be readable.
GRANTHA_WRITTEN = {
    "ദേവോ": "േ ദ േ വ ാ",
    "ദൈവം": "േ േ ദ വ ം",
    "ധര്മ": "ധ മ ര്",
    "അര്കേ": "അ േ ക ര്",
    "കീര്തിഃ": "ക ീ ത ി ര് ഃ",
    "ക്രിയാ": "ക ി ്ര യ ാ",
    "വാക്യം": "വ ാ ക ്യ ം",
    "സ്ത്വാ": "സ ്ത്വ ാ",
    "ഷ്ക്പ": "ഷ ്ക ്പ",
    "മര്ത്യാ": "മ ത ര് ്യ ാ",
    "കാര്ത്സ്ന്യ": "ക ാ ത ്സ ്ന ര് ്യ",
    "ക്ഷേത്രേ": "േ ക്ഷ േ ത്ര",
}


def test_inventories():
    assert sum(symbol.basic for symbol in MALAYALAM.symbols) == 64
    assert [len(GRANTHA.labels(kind)) for kind in ("vowel", "consonant")] == [14, 34]
    assert len({form for base in ETHIOPIC.labels() for form in ethiopic_orders(base)}) == 238
    assert "".join(ethiopic_orders("ለ")) == "ለሉሊላሌልሎ"
    assert ethiopic_orders("ሉ") == ()
    assert all(len(s.by_label) == len(s.symbols) for s in (MALAYALAM, GRANTHA))


@pytest.mark.parametrize(
    ("script", "text", "written"),
    [(MALAYALAM, *pair) for pair in MALAYALAM_WRITTEN.items()]
    + [(GRANTHA, *map(grantha, pair)) for pair in GRANTHA_WRITTEN.items()],
)
def test_written_order_and_back(script, text, written):
    labels = written.split()
    assert decompose(text, script) == labels
    whole = compose(labels, script)
    assert (whole.text, whole.well_formed) == (text, True)
    for count in range(len(labels)):
        start = compose(labels[:count], script)
        assert text.startswith(start.settled)
        assert not start.faults


@pytest.mark.parametrize(
    ("written", "text"),
    [
        ("കു ട ം", "കുടം"),
        ("േ പ്ര മ ം", "പ്രേമം"),
        ("േ സ ് ന ഹ ം", "സ്നേഹം"),
        ("െ ക ൗ", "കൌ"),
        ("എ െ ൻ റ", "എന്റെ"),
        ("എ ൻ െ റ", "എന്റെ"),
        ("എ െ ൻ ്റ", "എന്റെ"),
        ("െ ഹ ൻ റ ി", "ഹെൻറി"),
        ("േ സ ്ക ാ", "സ്കോ"),
        ("ക 7 ക", "ക7ക"),
    ],
)
def test_other_ways_of_writing(written, text):
    whole = compose(written.split(), MALAYALAM)
    assert (whole.text, whole.well_formed) == (text, True)


def test_grantha_rya_either_way():
    for written in ("യ ര്", "ര ്യ"):
        assert compose(grantha(written).split(), GRANTHA).text == grantha("ര്യ")


@pytest.mark.parametrize("written", ["ാ ക", "ക ി ു", "ക െ", "െ അ", "ൻ ി", "ക ം ാ", "െ ക ി", "െ ക ്"])
def test_signs_that_fit_no_letter_are_kept_and_flagged(written):
    whole = compose(written.split(), MALAYALAM)
    assert not whole.well_formed
    assert sorted(whole.text) == sorted(written.replace(" ", ""))


@pytest.mark.parametrize("script", [MALAYALAM, GRANTHA])
def test_any_syllables_round_trip(script):
    rng, twin = random.Random(0), grantha if script is GRANTHA else str
    vowels = ["", *twin("ാിീുൂൃേൈോൌം")]
    consonants = [*script.labels("consonant"), *twin("രയവ" * 4)]
    for _ in range(1500):
        clusters = (script.virama.join(rng.choices(consonants, k=rng.randint(1, 5))) for _ in "ab")
        text = "".join(cluster + rng.choice(vowels) for cluster in clusters)
        for available in (None, script.by_label, ()):
            whole = compose(decompose(text, script, available), script)
            assert (whole.text, whole.well_formed) == (text, True)


@pytest.mark.parametrize("script", [MALAYALAM, GRANTHA, ETHIOPIC])
def test_what_is_settled_never_changes(script):
    rng = random.Random(1)
    pool = [*script.labels(), *script.labels("sign", "chillu") * 5, *"ൻറെ" * 9, " ", ""]
    for _ in range(3000):
        labels = rng.choices(pool, k=5)
        assert compose(labels, script).text.startswith(compose(labels[:3], script).settled), labels
