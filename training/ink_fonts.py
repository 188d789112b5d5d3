"""A script's symbols as the open fonts draw them."""

from collections.abc import Sequence

from recognition.ink.sample import Ink
from recognition.scripts.inventory import REPHA, Script, Symbol
from recognition.scripts.spelling import grantha
from recognition.support.fonts import Font, Glyph, system_fonts
from training.skeletons import glyph_strokes

PACKAGES = "fonts-noto-core fonts-smc fonts-sil-abyssinica fonts-senamirmir-washra"
# By file name. Display faces are left out, and so are those offered only under the GPL.
FACES = {
    "malayalam": "NotoSansMalayalam-Regular NotoSerifMalayalam-Regular AnjaliOldLipi-Regular "
    "Chilanka-Regular Gayathri-Regular Karumbi-Regular Keraleeyam-Regular Manjari-Regular "
    "Meera-Regular Rachana-Regular",
    "grantha": "NotoSansGrantha-Regular NotoSerifGrantha-Regular",
    "ethiopic": "NotoSansEthiopic-Regular NotoSansEthiopic-Bold NotoSerifEthiopic-Regular "
    "NotoSerifEthiopic-Bold AbyssinicaSIL-Regular fantuwua hiwua jiret tint washrab washrasb "
    "wookianos yebse zelan",
}
# Letters of scripts that we do not read, as examples of no symbol.
_FOREIGN = {
    "NotoSans-Regular": "ABDEFGKLMNQRXYZabdefgkqrtxyz2345678#%&*+=?@<>/-×ΔΞΣЖЯдж",
    "NotoSansDevanagari-Regular": "अइउएकखगघचछजझडणतथदधनपफबभमयरलवशषसह",
    "NotoSansArabic-Regular": "بتجسشصضطعغفقكمنهوي",
    "NotoSansThai-Regular": "กขคฆงจฉชซญฎฐณดตถธนบผพฟภมยรลวศษสหฬอฮ",
    "NotoSansHebrew-Regular": "אבגדהזטלמעפצקש",
}
# Consonants to which the fonts add a sign without changing either.
_CARRIERS = {"malayalam": "ഖഫഷ", "grantha": grantha("ഖഫഘഡപ")}


def font_symbols(script: Script) -> list[Ink]:
    """Centre lines in ems from the baseline, with the face as writer."""
    return [
        Ink(glyph_strokes(font, glyphs), symbol.label, font.path.stem)
        for font in _fonts(FACES[script.name].split())
        for symbol in script.symbols
        if (glyphs := _glyphs(font, symbol, script))
    ]


def foreign_letters() -> list[Ink]:
    """Unlabelled centre lines of letters in other scripts."""
    return [
        Ink(glyph_strokes(font, font.shape(letter)), None, "foreign")
        for font in _fonts(list(_FOREIGN))
        for letter in _FOREIGN[font.path.stem]
        if font.covers(letter)
    ]


def _fonts(names: Sequence[str]) -> list[Font]:
    installed = {font.path.stem: font for font in system_fonts()}
    if missing := [name for name in names if name not in installed]:
        raise SystemExit(f"Fonts are missing: {', '.join(missing)}. On Debian: {PACKAGES}.")
    return [installed[name] for name in names]


def _glyphs(font: Font, symbol: Symbol, script: Script) -> Sequence[Glyph]:
    """Nothing if the font has no form of its own for the symbol."""
    if not font.covers(symbol.label):
        return ()
    if symbol.kind == "sign":
        return _sign(font, symbol.label, _CARRIERS[script.name])
    glyphs = font.shape(symbol.label)
    if symbol.kind in ("conjunct", "syllable") and len(glyphs) > 1:
        # Left as letter and sign, it is read as those; a consonant set below makes one shape.
        stacked = symbol.kind == "conjunct" and len(glyphs) == 2 and not glyphs[1].advance
        return glyphs if stacked else ()
    return glyphs


def _sign(font: Font, sign: str, carriers: str) -> Sequence[Glyph]:
    for carrier in carriers:
        glyphs = font.shape(sign + carrier if sign == REPHA else carrier + sign)
        rest = [glyph for glyph in glyphs if glyph.id != font.shape(carrier)[0].id]
        if len(glyphs) == 2 and len(rest) == 1:
            return rest
    alone = [glyph for glyph in font.shape(sign) if glyph.id != font.shape("◌")[0].id]
    return alone if len(sign) == 1 else ()
