"""How a kind of writing says that one page holds several items."""

from forensic.page import Region
from recognition.support.errors import UnsuitableError


class SeveralItems(UnsuitableError):
    """A caller that can take several opens each of `regions`; to any other this is a refusal."""

    def __init__(self, message: str, regions: tuple[Region, ...] = ()) -> None:
        super().__init__(message)
        self.regions = regions
