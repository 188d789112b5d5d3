"""Our own wheel and those of its dependencies, for a system that need not be this one."""

import os
import subprocess
import sys
from pathlib import Path

from bundling import BundleError
from bundling.targets import MACOS, Target

_PROJECT = Path(__file__).parents[1]


def gather_wheels(target: Target, folder: Path) -> None:
    # pip would judge markers by this machine, and so miss what only Windows needs; uv does not.
    pins = _run(
        "find a wheel of each dependency",
        *("uv", "pip", "compile", "pyproject.toml", "--no-annotate", "--no-header"),
        *("--python", sys.executable, "--python-version", target.python),
        *("--python-platform", target.system.triple, "--only-binary", ":all:"),
    ).split()
    # pip goes along, since Debian's Python comes without it.
    _run(
        "download the wheels",
        *("pip", "download", "--no-deps", "--only-binary", ":all:", "--dest", str(folder)),
        *("--implementation", "cp", "--python-version", target.python),
        *(f"--platform={platform}" for platform in target.system.platforms),
        *(*pins, "pip"),
    )
    _run("build kaippada's wheel", "pip", "wheel", "--no-deps", "--wheel-dir", str(folder), ".")


def _run(aim: str, module: str, *arguments: str) -> str:
    done = subprocess.run(
        [sys.executable, "-m", module, *arguments],
        cwd=_PROJECT,
        env=os.environ | {"MACOSX_DEPLOYMENT_TARGET": "{}.{}".format(*MACOS)},
        capture_output=True,
        text=True,
        errors="replace",
    )
    if done.returncode:
        raise BundleError(
            f"{done.stderr.strip()}\n\n{module} could not {aim}. "
            "Check the network, or name another Python version."
        )
    return done.stdout
