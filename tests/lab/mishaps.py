"""Work that goes wrong on purpose. It is a module of its own so that workers can import it."""

import os
import sys
import time
from pathlib import Path

from recognition.support.errors import InputError, ModelError

OUT_OF_BOUNDS = tuple(os.environ.get("OUT_OF_BOUNDS", "").split(os.pathsep))


def halve(number):
    if number == 3:
        os._exit(1)
    if number == 5:
        raise InputError("five: unreadable")
    if number == 7:
        raise ZeroDivisionError("seven")
    if number == 99:
        raise ModelError("the model is damaged")
    time.sleep(0.05 if number == 0 else 0)
    return number / 2


def surroundings(_):
    return os.getpid(), os.environ.get("OPENBLAS_NUM_THREADS")


def crashing_on_bindu(uses, release, task):
    """Stands in for `processing._process`, with a decoder that takes its process down."""
    from casefiles.pages import processing

    if "bindu" in task.name:
        os._exit(1)
    return processing._process(uses, release, task)


def dying_once(uses, release, task):
    """Stands in for `processing._process`; the first worker to meet bindu's page dies."""
    from casefiles.pages import processing

    sys.addaudithook(_keep_out_of_the_lab)
    mark = Path(os.environ["DEATH_MARK"])
    if "bindu" in task.name and not mark.exists():
        mark.touch()
        os._exit(1)
    return processing._process(uses, release, task)


def _keep_out_of_the_lab(event, arguments):
    if event in ("open", "sqlite3.connect") and str(arguments[0]).startswith(OUT_OF_BOUNDS):
        raise PermissionError(f"a worker opened {arguments[0]}")
