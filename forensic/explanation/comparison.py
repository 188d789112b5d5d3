"""What explains one comparison, in the report and in the workbench alike."""

from collections.abc import Sequence
from dataclasses import dataclass

from forensic.explanation.letter_pairs import LetterPair, letter_chart
from forensic.explanation.support import support_overlay
from forensic.explanation.tiles import letter_tile
from forensic.methods.protocol import Attributing, Entry, Method
from forensic.page import Page, Writing
from recognition.arrays import Array


@dataclass(frozen=True, eq=False)
class TiledPair:
    """A pair of letters with a grey picture of each, at one scale."""

    pair: LetterPair
    questioned: Array
    known: Array


@dataclass(frozen=True, eq=False)
class Explanation:
    """`support` is the questioned writing in RGB, coloured by where the likeness comes from."""

    most_alike: tuple[TiledPair, ...]
    least_alike: tuple[TiledPair, ...]
    pairs_compared: int
    support: Array | None


def explain(
    questioned: tuple[Page, Writing],
    known: Sequence[tuple[Page, Writing]],
    others: Sequence[Entry],
    method: Method | None,
    pairs: int,
) -> Explanation:
    """Only the `method` that gave the score can say where the score came from."""
    asked, writings = questioned[1], [writing for _, writing in known]
    chart = letter_chart(asked, writings, pairs)

    def tiled(pair: LetterPair) -> TiledPair:
        boxes = pair.questioned.box, pair.known.box
        theirs = letter_tile(*known[pair.known_page], *boxes[::-1])
        return TiledPair(pair, letter_tile(*questioned, *boxes), theirs)

    support = None
    if method is not None and isinstance(method, Attributing):
        entries = [method.describe(writing) for writing in writings]
        support = support_overlay(asked, *method.support_map(asked, entries, others))
    most, least = (tuple(map(tiled, some)) for some in (chart.most_alike, chart.least_alike))
    return Explanation(most, least, chart.compared, support)
