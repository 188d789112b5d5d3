"""Recognising the letters in files."""

from collections.abc import Iterator
from dataclasses import dataclass

from casefiles.batch import Inputs, Progress, Source, walk
from casefiles.letters.locating import letters_on, only_letter
from forensic.loading import read_pages
from forensic.page import Page
from recognition.candidates import Candidate
from recognition.letters import LetterModel, shipped_model
from recognition.letters.sheets import Box
from recognition.support.errors import InputError, UnsuitableError


@dataclass(frozen=True)
class Letter:
    """One letter of a page, or the `reason` why the page has none.

    Where `status` is "ok", a `reason` says that the candidates are only the nearest.
    """

    file: str
    page: int
    status: str
    box: Box | None = None
    candidates: tuple[Candidate, ...] = ()
    reason: str | None = None


def recognize_letters(
    inputs: Inputs,
    model: LetterModel | None = None,
    *,
    top: int = 5,
    single: bool = False,
    progress: Progress | None = None,
) -> Iterator[Letter]:
    """The letters of every page, in order.

    Args:
        inputs: Files, folders or `Source`s, one or several.
        model: Default: the shipped Malayalam model.
        top: How many candidates to give for each letter.
        single: Take each page as one letter, never as a sheet of them.
        progress: Called with (done, total). It may raise to stop the work.
    """
    model, sources = model or shipped_model(), walk(inputs)
    for done, source in enumerate(sources, 1):
        for number, page in enumerate(pages_of(source), 1):
            if isinstance(page, InputError):
                yield Letter(source.name, number, "error", reason=str(page))
            else:
                yield from _read(page, model, top, single)
        if progress:
            progress(done, len(sources))


def pages_of(source: Source) -> Iterator[Page | InputError]:
    try:
        return read_pages(source.read(), source.name)
    except InputError as error:
        return iter([error])


def _read(page: Page, model: LetterModel, top: int, single: bool) -> list[Letter]:
    try:
        if single:
            letter = only_letter(page.grey)
            found = [(letter.box, model.recognize([letter.ink], top)[0])]
        else:
            found = letters_on(page.grey, model, top)
    except UnsuitableError as error:
        return [Letter(page.name, page.number, "unsuitable", reason=f"{page.name}: {error}")]
    return [
        Letter(page.name, page.number, "ok", box, answer.candidates, answer.rejection)
        for box, answer in found
    ]
