"""Open typefaces in many scripts, and meaningless words to set in them.

DejaVu is left out on purpose, so that pages set in it can test what was learnt.
"""

import unicodedata
from functools import cache, lru_cache
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from recognition.arrays import Array

Random = np.random.Generator

FONT_ROOT = Path("/usr/share/fonts")
PACKAGES = (
    "fonts-noto-core fonts-smc fonts-comic-neue fonts-courier-prime fonts-crosextra-caladea "
    "fonts-crosextra-carlito fonts-ebgaramond fonts-hosny-amiri fonts-inconsolata "
    "fonts-league-spartan fonts-liberation2 fonts-lohit-beng-bengali fonts-lohit-deva "
    "fonts-lohit-gujr fonts-lohit-knda fonts-lohit-taml fonts-lohit-telu fonts-mplus fonts-nanum "
    "fonts-open-sans fonts-play fonts-quicksand fonts-roboto-slab fonts-roboto-unhinted "
    "fonts-sil-scheherazade fonts-yanone-kaffeesatz"
)
_WESTERN = "Liberation* NotoSans-* NotoSerif-* OpenSans-* Roboto-* Carlito-*"
# For each script: its letters, its vowel signs, file names besides Noto's, and how often it comes.
_SCRIPTS: dict[str, tuple[str, str, str, float]] = {
    "Latin": (
        "eeeeeetttttaaaaooooiiiinnnnssshhhrrrdddllccuummwffggyyppbvkjxqz",
        "",
        f"{_WESTERN} Liberation* Courier* Courier* Caladea-* EBGaramond12-[RI]* Inconsolata* "
        "LeagueSpartan-[BRM]* Play-* Quicksand-* RobotoSlab-* RobotoCondensed-[BR]* "
        "YanoneKaffeesatz-[BR]* ComicNeue-Bold.*",
        16,
    ),
    "Cyrillic": ("а-я", "", _WESTERN, 0.7),
    "Greek": ("α-ω", "", _WESTERN, 0.4),
    "Malayalam": (
        "അ-ഇക-നപ-ഹൻ-ൾ",
        "ാാിിീുുൂെേൊം്്്",
        "AnjaliOldLipi* Gayathri* Manjari* Meera* Rachana* Keraleeyam* Uroob*",
        5,
    ),
    "Devanagari": ("अ-इक-नप-रलवश-ह", "ाािीुूेेैों्", "Lohit-Devanagari*", 2.5),
    "Bengali": ("অ-ইক-নপ-রলশ-হরনবক", "াাািিীুেেো্", "Lohit-Bengali*", 2),
    "Gurmukhi": ("ਕ-ਨਪ-ਰਲਵਸਹ", "ਾਾਿੀੁੂੇੈੋੰ", "", 0.5),
    "Gujarati": ("ક-નપ-રલવશ-હ", "ાાિીુૂેોં્", "Lohit-Gujarati*", 0.6),
    "Oriya": ("କ-ନପ-ରଲଶ-ହ", "ାାିୀୁେୋ୍", "", 0.4),
    "Tamil": ("அஇகஙசஞடணதநனபம-வ", "ாிீுூெேை்்்", "Lohit-Tamil*", 1.2),
    "Telugu": ("క-నప-రలవశ-హ", "ాిీుూెేొం్", "Lohit-Telugu*", 0.8),
    "Kannada": ("ಕ-ನಪ-ರಲಳವ-ಹ", "ಾಿೀುೂೆೇೊಂ್", "Lohit-Kannada*", 1),
    "Sinhala": ("ක-නප-රලව-හ", "ාැිීුෙෝ", "", 0.4),
    "Arabic": ("ااااللللممننييووههررتتبب-غف-ي", "", "Amiri-* Scheherazade* NotoNastaliq*", 2.5),
    "Hebrew": ("א-ת", "", "LiberationS*", 0.4),
    "Thai": ("ก-ฮาาเเ", "ัิีุู่้", "", 0.5),
    "Myanmar": ("က-အ", "ာိီုူေ်", "", 0.2),
    "Ethiopic": ("ሀ-ቆበ-ኆነ-ኮ", "", "", 0.5),
    "Georgian": ("ა-ჰ", "", "", 0.2),
    "Armenian": ("ա-ֆ", "", "", 0.2),
    "Japanese": (
        "あ-んア-ン日本語学校時間書類会社東京銀行住所氏名番号電話証明申請",
        "",
        "Mplus1-[RBM]*",
        0.7,
    ),
    "Korean": (
        "가나다라마바사아자하는을이의에서한국은행주소성명번호증신청",
        "",
        "NanumG* NanumM*",
        0.4,
    ),
}
SCRIPTS = tuple(_SCRIPTS)


def any_script(rng: Random, evenly: float = 1.0) -> str:
    """As often as it might come on an exhibit; with `evenly` below 1, more nearly alike."""
    odds = np.array([script[3] for script in _SCRIPTS.values()]) ** evenly
    return str(rng.choice(SCRIPTS, p=odds / odds.sum()))


@cache
def faces(script: str) -> list[Path]:
    patterns = [f"Noto*{script}-*", *_SCRIPTS[script][2].split()]
    found = [path for pattern in patterns for path in _font_files() if path.match(pattern)]
    if missing := [p for p in patterns[1:] if not any(path.match(p) for path in found)]:
        raise SystemExit(f"Fonts are missing: {', '.join(missing)}. On Debian: {PACKAGES}.")
    return found


def word(script: str, rng: Random) -> str:
    letters, signs = _letters(script), _SCRIPTS[script][1]
    count = rng.integers(1, 6) if signs else rng.integers(2, 9)
    text = ""
    for index in rng.integers(len(letters), size=count):
        text += letters[index]
        if signs and rng.random() < 0.6:
            text += signs[rng.integers(len(signs))]
    return text


def phrase(script: str, rng: Random, words: int) -> str:
    """With the capitals, numbers and stops of a printed form."""
    case = (str.lower, str.title, str.upper)[rng.choice(3, p=[0.55, 0.2, 0.25])]
    parts = [case(word(script, rng)) for _ in range(words)]
    if script == "Latin":
        for index in np.flatnonzero(rng.random(words) < 0.1):
            parts[index] = str(rng.integers(10 ** rng.integers(1, 7)))
        for index in np.flatnonzero(rng.random(words) < 0.15):
            parts[index] += rng.choice(list(",,..::-/)%"))
    return " ".join(parts)


def typeset(text: str, face: Path, size: int) -> Array:
    """Coverage, 0 to 255, in a strip two ems high whose baseline lies at 1.3 ems."""
    font = _font(face, size)
    strip = Image.new("L", (int(font.getlength(text)) + size // 2 + 1, 2 * size))
    ImageDraw.Draw(strip).text((size // 4, round(1.3 * size)), text, 255, font, anchor="ls")
    return np.asarray(strip)


@lru_cache(64)
def _font(face: Path, size: int) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(face, size)


@cache
def _font_files() -> list[Path]:
    return sorted(FONT_ROOT.rglob("*.[ot]tf"), key=lambda path: path.name)


@cache
def _letters(script: str) -> str:
    listed = _SCRIPTS[script][0]
    letters = listed.replace("-", "")
    for dash in (index for index, sign in enumerate(listed) if sign == "-"):
        letters += "".join(map(chr, range(ord(listed[dash - 1]) + 1, ord(listed[dash + 1]))))
    return "".join(letter for letter in letters if unicodedata.category(letter)[0] == "L")
