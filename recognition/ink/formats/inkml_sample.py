"""InkML traces put together as one sample: on one scale and one clock, continuations joined."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from recognition.ink.formats.inkml_context import Context, Moment
from recognition.ink.formats.inkml_trace import TracePoints
from recognition.ink.formats.movements import Movement, ink_of, joined
from recognition.ink.formats.values import Malformed, quoted
from recognition.ink.formats.xml_tree import Element
from recognition.ink.sample import Ink


@dataclass(frozen=True, eq=False)
class Trace:
    """The points' times count from `clock`. `prior` is the trace that this one continues."""

    element: Element
    context: Context
    points: TracePoints
    clock: Moment
    prior: Element | None

    @property
    def is_writing(self) -> bool:
        return not self.context.tool and bool(self.points.touching.any())


@dataclass(frozen=True)
class Piece:
    """A trace, or the part of it that a view selects."""

    trace: Trace
    start: int = 0
    stop: int | None = None

    @property
    def span(self) -> slice:
        return slice(self.start, self.stop)


def assemble(pieces: Sequence[Piece], like: Ink, line: int) -> Ink:
    """`like` with the pieces' writing, and with notes on what was left out or assumed."""
    tools = Counter(p.trace.context.tool for p in pieces if p.trace.context.tool)
    pieces = [p for p in pieces if not p.trace.context.tool and len(p.trace.points.touching)]
    written = [p.trace for p in pieces if p.trace.points.touching[p.span].any()]
    if not written:
        drawn = f", only marks made with {' and '.join(tools)}" if tools else ""
        raise Malformed(line, f"there is no ink here{drawn}", "Remove it or write it again.")
    if len({trace.context.canvas for trace in written}) > 1:
        remedy = "Export each canvas by itself."
        raise Malformed(line, "the strokes lie on different canvases", remedy)
    notes = [
        f"Left out {count} stroke{'s' * (count > 1)} made with {tool}."
        for tool, count in tools.items()
    ]
    if len({bool(trace.context.format.points_per_inch) for trace in written}) > 1:
        notes.append("Only some strokes state their units; the others are taken to share them.")
    for name in sorted({name for trace in written for name in trace.context.format.unknown}):
        notes.append(f"Channel {quoted(name)} was passed over; if it marks erasing, that is lost.")
    if any(trace.points.evenly_timed for trace in written):
        notes.append("Times are spread evenly over each stroke's duration, so they show no speed.")
    timed = len({p.trace.clock.origin for p in pieces}) == 1
    if not timed and all(trace.points.path.points.shape[1] == 3 for trace in written):
        notes.append("Times were left out, because the strokes count from unrelated timestamps.")
    first = written[0].context.format
    like = replace(like, points_per_inch=first.points_per_inch, full_pressure=first.full_pressure)
    zero = min(piece.trace.clock.milliseconds for piece in pieces) if timed else None
    movements = []
    for chain in _chains(pieces):
        paths = _in_sequence([_on_common_scales(piece, like, zero) for piece in chain])
        touching = np.concatenate([p.trace.points.touching[p.span] for p in chain])
        movements += joined(paths).split_by_contact(touching)
    ink = ink_of(movements, like)
    if len(ink.strokes) > 1 and ink.strokes[0].shape[1] == 3 and _all_start_together(ink):
        notes.append("Each stroke's time starts afresh, so the pauses between them are unknown.")
    return replace(ink, notes=(*notes, *ink.notes))


def _chains(pieces: Sequence[Piece]) -> list[list[Piece]]:
    """The pieces in runs that the pen made without a break, wherever the file has put them."""
    whole = {p.trace.element: at for at, p in enumerate(pieces) if p.stop is None}
    following: dict[int, int] = {}
    for at, piece in enumerate(pieces):
        prior = whole.get(piece.trace.prior) if piece.trace.prior and not piece.start else None
        if prior is not None and prior not in following:
            following[prior] = at
    chains, continuing = [], set(following.values())
    for at in range(len(pieces)):
        if at not in continuing:
            chain = [at]
            while chain[-1] in following:
                chain.append(following[chain[-1]])
            chains.append([pieces[each] for each in chain])
    if sum(map(len, chains)) < len(pieces):
        raise Malformed(pieces[0].trace.element.line, "traces continue each other in a circle")
    return chains


def _on_common_scales(piece: Piece, like: Ink, zero: float | None) -> Movement:
    """`zero` is the millisecond from which all times count, or None if there is no such one."""
    path, format = piece.trace.points.path[piece.span], piece.trace.context.format
    points, pressure = path.points[:, : 2 if zero is None else 3].copy(), path.pressure
    if zero is not None:
        points[:, 2:] += (piece.trace.clock.milliseconds - zero) / 1000
    if like.points_per_inch and format.points_per_inch:
        points[:, :2] *= like.points_per_inch / format.points_per_inch
    if pressure is not None and like.full_pressure and format.full_pressure:
        pressure = pressure * (like.full_pressure / format.full_pressure)
    return Movement(points, True, pressure)


def _in_sequence(paths: list[Movement]) -> list[Movement]:
    """A continuation whose own time starts again from zero begins when its prior trace ends."""
    for before, after in pairwise(paths):
        if before.points.shape[1] == after.points.shape[1] == 3:
            after.points[:, 2] += max(0.0, before.points[-1, 2] - after.points[0, 2])
    return paths


def _all_start_together(ink: Ink) -> bool:
    return len({stroke[0, 2] for stroke in ink.strokes}) == 1
