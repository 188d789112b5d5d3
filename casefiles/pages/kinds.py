"""Pages as results name them, opened by their kind. Two kinds are never compared."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from pathlib import PurePath

from casefiles.batch import Inputs, Source, walk
from casefiles.records import PageResult
from forensic.kinds import DEFAULT_KIND, KINDS, kind_of
from forensic.page import Page, Writing
from recognition.support.errors import InputError

_MOST_SAMPLED = 25


def kind_to_examine(
    known: Collection[str], questioned: Iterable[Source], stated: str | None = None
) -> str:
    """The kind `stated`, else that of the known pages, else that of the first questioned file."""
    if stated:
        return stated
    if len(known) == 1:
        return next(iter(known))
    for source in questioned:
        with suppress(InputError):
            return kind_of(source.read()).name
    return DEFAULT_KIND.name


def commonest_kind(sources: Sequence[Source]) -> str:
    """That of most files in an even sample, so that a stray file does not decide."""
    counts = Counter({DEFAULT_KIND.name: 0})
    for source in sources[:: len(sources) // _MOST_SAMPLED + 1]:
        with suppress(InputError):
            counts[kind_of(source.read()).name] += 1
    return counts.most_common(1)[0][0]


def count_pages(data: bytes, page: PageResult) -> int:
    return KINDS[page.kind].count_pages(data, page.file)


def open_page(data: bytes, page: PageResult, binarization: str = "auto") -> tuple[Page, Writing]:
    """The page that a result names, from the bytes of its file, and the writing on it."""
    from forensic.loading import coarse_colour

    kind = KINDS[page.kind]
    where = data, page.file, page.page, page.region, binarization, page.instructions
    with coarse_colour():
        return kind.open_agreed(*where, page.agreement) if page.agreement else kind.open(*where)


def joined(inputs: Inputs) -> Source:
    """Several ink files as the one page that they are examined as."""
    from forensic.pen.opening import join_ink

    sources = walk(inputs)
    data = join_ink([(source.name, source.read()) for source in sources])
    # Without folders, so that a report which shortens paths still names every file.
    names = " + ".join(PurePath(source.name).name for source in sources)
    return Source(f"{names} (joined)", data)


def files_in(page: PageResult) -> list[str | None]:
    """The hash of a page's file, and those of any files that were joined to make it."""
    return [page.sha256, *(sha256 for _, sha256 in KINDS[page.kind].joined_files(page.steps))]
