"""Several ink files as one, so that short pieces by one hand can be questioned together."""

import hashlib
import json
import re
from collections.abc import Iterable, Sequence

from forensic.page import Step
from recognition.ink.formats import encode_ink, is_ink, parse_ink
from recognition.support.errors import InputError

_JOINED = "join from ink"
_ASCII_STRING = rb'"(?:[ !#-\[\]-~]|\\["\\/bfnrt]|\\u[0-9a-f]{4})*"'
_STATED = re.compile(rb'"from_file": (%b), "from_sha256": "([0-9a-f]{64})"' % _ASCII_STRING)


def join_ink(files: Sequence[tuple[str, bytes]]) -> bytes:
    """JSON Lines of the samples in (name, bytes) pairs. A file given twice counts once."""
    lines, seen = [], set()
    for name, data in files:
        if not is_ink(data):
            raise InputError(f"{name}: only pen input can be examined together. Give it by itself.")
        digest = hashlib.sha256(data).hexdigest()
        if digest not in seen:
            seen.add(digest)
            for line in encode_ink(parse_ink(data, name, keep_repeats=True))[0].splitlines():
                lines.append(
                    json.dumps({**json.loads(line), "from_file": name, "from_sha256": digest})
                )
    return "\n".join(lines).encode()


def joining_steps(data: bytes) -> tuple[Step, ...]:
    """A record of each file that these bytes, which have been read as ink, say they came from."""
    return tuple(
        Step(_JOINED, {"file": _printable(json.loads(name)), "sha256": digest.decode()})
        for name, digest in dict.fromkeys(_STATED.findall(data))
    )


def _printable(name: str) -> str:
    return name.encode("utf-8", "backslashreplace").decode()


def joined_from(steps: Iterable[Step]) -> list[tuple[str, str]]:
    """The name and SHA-256 of each file that a page was joined from."""
    joins = (step.settings for step in steps if step.action == _JOINED)
    return [(join["file"], join["sha256"]) for join in joins]
