"""Several ink files as one, so that short pieces by one hand can be questioned together."""

import hashlib
import json
import re
from collections.abc import Iterable, Sequence

from forensic.page import Step
from recognition.errors import InputError
from recognition.ink.formats import encode_ink, is_ink, parse_ink

_JOINED = "join from an ink file"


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
                lines.append(json.dumps({**json.loads(line), "from_sha256": digest}))
    return "\n".join(lines).encode()


def joining_steps(data: bytes) -> tuple[Step, ...]:
    """A record of each file that these bytes say they were joined from."""
    stated = dict.fromkeys(re.findall(rb'"from_sha256": "([0-9a-f]{64})"', data))
    return tuple(Step(_JOINED, {"sha256": digest.decode()}) for digest in stated)


def joined_from(steps: Iterable[Step]) -> list[str]:
    return [step.settings["sha256"] for step in steps if step.action == _JOINED]
