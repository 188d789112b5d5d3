"""A folder of wheels made into a bundle: a launcher, a page of instructions and checksums."""

import json
from pathlib import Path

from packaging.utils import parse_wheel_filename

from bundling import BundleError
from bundling.completeness import gaps_in
from bundling.install import CHECKSUMS, TARGET, WHEELS, sha256_of
from bundling.targets import Target
from bundling.windows_runtime import runtime_folders

_HERE = Path(__file__).parent
_TESTED = "linux"


def assemble(folder: Path, target: Target) -> str:
    """Complete a folder that holds only `wheels/`. Returns the name that the bundle should have."""
    runtime, lacking = runtime_folders(folder / WHEELS)
    if gaps := gaps_in(folder / WHEELS, target) + lacking:
        raise BundleError(f"The wheels are incomplete: {'; '.join(gaps)}. Name another Python.")
    version = parse_wheel_filename(next(folder.glob(f"{WHEELS}/kaippada-*")).name)[1]
    system, windows = target.system, target.name == "windows"
    words = {
        "version": str(version),
        "python": target.python,
        "system": system.title,
        "launcher": system.launcher,
        "caution": "" if target.name == _TESTED else "It has never been tested on this system.",
    }
    # cmd.exe can miss a label in a file without carriage returns.
    line_end = "\r\n" if windows else "\n"
    for name, template in (
        (system.launcher, "launcher.cmd" if windows else "launcher.sh"),
        ("README.txt", "README.txt"),
    ):
        text = (_HERE / "files" / template).read_text("ascii")
        for key, value in words.items():
            text = text.replace(f"<{key}>", value)
        (folder / name).write_text(text, "ascii", newline=line_end)
    (folder / system.launcher).chmod(0o755)
    (folder / "install.py").write_bytes((_HERE / "install.py").read_bytes())
    stated = {"python": target.python, "system": system.title, "runtime": runtime}
    (folder / TARGET).write_text(json.dumps(stated | system.markers, indent=2) + "\n", "ascii")
    files = sorted(path for path in folder.rglob("*") if path.is_file())
    lines = [f"{sha256_of(path)}  {path.relative_to(folder).as_posix()}\n" for path in files]
    (folder / CHECKSUMS).write_text("".join(lines), "ascii", newline="\n")
    return f"kaippada-{version}-{target.name}-python{target.python}"
