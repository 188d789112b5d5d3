"""Build a folder that installs kaippada on a machine with no network."""

import argparse
import sys
import tempfile
from pathlib import Path

from bundling import BundleError
from bundling.assembly import assemble
from bundling.gathering import gather_wheels
from bundling.install import CHECKSUMS, WHEELS, sha256_of
from bundling.targets import PYTHONS, SYSTEMS, Target


def build(target: Target, out: Path) -> Path:
    """The new bundle's folder, which appears in `out` only once it is whole."""
    out.mkdir(parents=True, exist_ok=True)
    if earlier := next(out.glob(f"kaippada-*-{target.name}-python{target.python}"), None):
        raise BundleError(f"{earlier}: it exists already. Remove it, or give another --out.")
    with tempfile.TemporaryDirectory(dir=out) as scratch:
        folder = Path(scratch).resolve() / "bundle"
        gather_wheels(target, folder / WHEELS)
        return folder.rename(out / assemble(folder, target))


def main() -> None:
    parser = argparse.ArgumentParser("python run.py bundle", description=__doc__)
    parser.add_argument("system", choices=SYSTEMS, help="that machine's system")
    parser.add_argument("python", choices=PYTHONS, help="the version of Python on it")
    parser.add_argument("--out", type=Path, default=Path("dist"), help="default: dist")
    asked = parser.parse_args()
    print("Gathering the wheels; this takes a minute or two.", file=sys.stderr)
    try:
        folder = build(Target(asked.system, asked.python), asked.out)
    except BundleError as error:
        sys.exit(f"Error: {error}")
    except OSError as error:
        sys.exit(f"Error: {asked.out}: cannot be written ({error.strerror}). Give another --out.")
    sizes = [path.stat().st_size for path in (folder / WHEELS).iterdir()]
    print(f"{folder}: {len(sizes)} wheels, {sum(sizes) / 2**20:.0f} MB")
    print(f"Fingerprint: {sha256_of(folder / CHECKSUMS)}")


if __name__ == "__main__":
    main()
