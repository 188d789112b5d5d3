"""`kaippada ink spot`."""

import math
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from casefiles.cli import options
from casefiles.cli.ink_commands.sample_loop import SampleLoop
from casefiles.cli.output import counted, finish, say
from recognition.support.errors import UnsuitableError, UsageError

if TYPE_CHECKING:
    from recognition.ink.sample import Ink
    from recognition.ink.spotting import SearchedPage


def spot(
    paths: options.Paths,
    keywords: Annotated[
        list[Path],
        typer.Option(
            "--keywords", metavar="PATH", help="Written examples, a word a sample. May be repeated."
        ),
    ],
    limit: Annotated[
        float | None,
        typer.Option(
            "--limit",
            metavar="D",
            help="The largest distance of a hit. Default: each keyword's own.",
        ),
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Find handwritten keywords in pages of ink; a page's label, if any, scores the search."""
    from recognition.ink.spotting import Keywords, score_search, search_page

    if limit is not None and not 0 <= limit < math.inf:
        raise UsageError(f"--limit is {limit}. Give a distance of 0 or more, such as 0.15.")
    loop = SampleLoop(as_json)
    examples = loop.results(keywords, _labelled, parts=False, folder_labels=True)
    wanted = Keywords.enrol([example for _, example in examples], limit)
    if limit is None and len(wanted.examples) == len(wanted.labels):
        say("With one example a keyword, the limits are a guess. Add examples, or set --limit.")
    pages = []
    for place, page in loop.results(paths, partial(search_page, keywords=wanted), parts=False):
        pages.append(page)
        loop.show(place, {"words": page.words, "hits": [*map(asdict, page.hits)]}, _text(page))
    if score := score_search(pages, wanted.labels):
        precision, recall = (
            "none" if rate is None else f"{rate:.1%}" for rate in asdict(score).values()
        )
        loop.sum_up(
            {**asdict(score), "f1": score.f1},
            f"By the pages' labels: precision {precision}, recall {recall}, F1 {score.f1:.1%}.",
        )
    finish(loop.failures)


def _labelled(example: "Ink") -> "Ink":
    if not example.label:
        raise UnsuitableError(
            "The keyword has no label. Label it, or put its file in a sub-folder named for it."
        )
    return example


def _text(page: "SearchedPage") -> str:
    lines = [f"{counted(len(page.hits), 'hit')} in {counted(page.words, 'word')}"]
    for hit in page.hits:
        box = ",".join(f"{number:.5g}" for number in hit.box)
        distance = f"distance {hit.distance:.3f} (limit {hit.limit:.3f})"
        lines.append(f"  word {hit.word}: {hit.keyword}  {distance}  box {box}")
    return "\n".join(lines)
