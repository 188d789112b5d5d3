"""`kaippada ink segment`."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from casefiles.cli import options
from casefiles.cli.ink_commands.sample_loop import SampleLoop
from casefiles.cli.output import counted, finish, say
from recognition.support.errors import UsageError
from recognition.support.files import write_bytes


def segment(
    paths: options.Paths,
    method: Annotated[
        str,
        typer.Option(
            "--method",
            metavar="M",
            help="combined (adapted), combined-printed (the source's procedure), "
            "combined-freeman, rdp, freeman or freeman-printed.",
        ),
    ] = "combined",
    out: Annotated[
        Path | None, typer.Option("--out", metavar="OUT.png", help="Also draw the cuts.")
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Cut symbols into rising, falling and level primitives, and score Malayalam letters' cuts."""
    from recognition.ink.primitives import segmenters
    from recognition.ink.primitives.alphabet import arrows

    segmenters.segmenter(method)
    if out and out.suffix.lower() != ".png":
        raise UsageError(f"{out}: the picture is a PNG. Give --out a name that ends in .png.")
    loop, done = SampleLoop(as_json), []
    for place, cut in loop.results(paths, partial(segmenters.segment, method=method)):
        done.append(cut)
        record = {
            "label": cut.label,
            "cuts": cut.cuts,
            "positions": cut.trace.on_page[list(cut.cuts)].round(4).tolist(),
            "directions": cut.directions,
            "reference": cut.reference,
            "correct": cut.correct,
        }
        words = [cut.label, arrows(cut.directions), "cut at " + " ".join(map(str, cut.cuts))]
        if cut.reference:
            words.append("as published" if cut.correct else f"published: {arrows(cut.reference)}")
        loop.show(place, record, "  ".join(filter(None, words)) if cut.cuts else "a dot")
    accuracy = segmenters.segmentation_accuracy(done)
    if accuracy is not None:
        scored = sum(cut.correct is not None for cut in done)
        loop.sum_up(
            {"method": method, "samples": scored, "accuracy": accuracy},
            f"Cut as published: {accuracy:.1%} of {counted(scored, 'sample')}, averaged by letter.",
        )
    if out and done:
        from recognition.ink.primitives.picture import MOST_PANELS, cuts_picture

        write_bytes(out, cuts_picture(done))
        part = f", with the first {MOST_PANELS} samples" if len(done) > MOST_PANELS else ""
        say(f"Wrote {out}{part}.")
    finish(loop.failures)
