"""Kaippada: forensic handwriting comparison and handwriting recognition.

This one name gives the whole public API, which is the `__all__` of `casefiles`, `forensic` and
`recognition`. Two of those have a `Candidate`. Here `Candidate` is the ranked writer, and the
ranked label of a symbol is `SymbolCandidate`.
"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import recognition as _recognition
    from casefiles import *  # noqa: F403
    from forensic import *  # noqa: F403
    from recognition import *  # type: ignore[assignment]  # noqa: F403

    SymbolCandidate = _recognition.Candidate
    __version__: str
else:
    import casefiles as _casefiles
    import forensic as _forensic
    import recognition as _recognition

    # Each name's package and its name there. The packages import nothing until a name is used.
    _HOMES = {
        name: (package, name)
        for package in (_recognition, _forensic, _casefiles)
        for name in package.__all__
    } | {"SymbolCandidate": (_recognition, "Candidate")}

    __all__ = sorted(_HOMES)

    def __getattr__(name: str) -> object:
        if name == "__version__":
            from casefiles.installation import version

            return version()
        if name not in _HOMES:
            raise AttributeError(f"module 'kaippada' has no attribute {name!r}")
        return getattr(*_HOMES[name])

    def __dir__() -> list[str]:
        return __all__
