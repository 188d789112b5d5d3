"""A grouping in words."""

from collections.abc import Sequence

from casefiles.pages.processing import page_name
from casefiles.records import Group, GroupedPage


def of_series(pages: Sequence[GroupedPage], groups: Sequence[Group]) -> str:
    if not groups:
        return "No pair of pages has a likelihood ratio, so no groups were formed."
    shared = [each for each in groups if _independent(pages, each) > 1]
    within, alone = sum(len(each.pages) for each in shared), len(groups) - len(shared)
    said = []
    if shared:
        whose = "seems to have one writer" if len(shared) == 1 else "seem to have one writer each"
        said.append(f"{within} pages form {_counted(len(shared), 'group')} that {whose}.")
    if alone:
        verb = "is" if alone == 1 else "are"
        said.append(
            f"{_counted(alone, 'piece')} of writing {verb} not like any other enough to join it."
        )
    return " ".join([*said, *_left_out(pages)])


def of_specimens(pages: Sequence[GroupedPage], groups: Sequence[Group]) -> tuple[bool | None, str]:
    """Whether they agree. Their groups are apart only where the ratios favour two writers."""
    if not groups:
        return None, "No pair of specimens has a likelihood ratio, so their agreement is not known."
    main, *others = groups
    left_out = _left_out(pages)
    if not others:
        said = f"The {_independent(pages, main)} specimens that were weighed agree with each other."
        return (None if left_out else True), " ".join([said, *left_out])
    apart = [each for each in others if each.number not in main.unweighed]
    if not apart:
        said = "The specimens could not all be linked with each other, though none disagrees."
        return None, " ".join([said, *left_out])
    if _independent(pages, main) > _independent(pages, others[0]):
        odd = ", ".join(_name(pages[at]) for each in apart for at in each.pages)
        how = f"Unlike the largest group: {odd}."
    else:
        how = f"They fall into {len(groups)} groups, and none is the largest."
    advice = (
        "Check where each came from before using them together: a page may be by someone else, "
        "disguised, or in another style."
    )
    return False, " ".join([f"The specimens do not all agree. {how} {advice}", *left_out])


def _independent(pages: Sequence[GroupedPage], group: Group) -> int:
    return sum(pages[at].duplicate_of is None for at in group.pages)


def _left_out(pages: Sequence[GroupedPage]) -> list[str]:
    count = sum(page.group is None for page in pages)
    return [f"{_counted(count, 'page')} could not be weighed."] if count else []


def _name(page: GroupedPage) -> str:
    return page.item or (page.exhibit if page.exhibit and page.page == 1 else page_name(page))


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"
