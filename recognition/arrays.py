"""Names for the array types that the stages pass."""

from typing import Any

from numpy.typing import NDArray

Array = NDArray[Any]
