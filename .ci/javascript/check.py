"""Lint and type-check a clone's JavaScript, except for the older files in unchecked.txt.

python .ci/javascript/check.py [CLONE]
"""

import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

TOOLS = Path(__file__).resolve().parent
INSTALLED = TOOLS / "node_modules"
UNCHECKED = set((TOOLS / "unchecked.txt").read_text(encoding="utf-8").splitlines())
TYPE_CHECKING = {
    "allowJs": True,
    "checkJs": True,
    "strict": True,
    "noEmit": True,
    "target": "es2023",
    "module": "es2022",
    "moduleResolution": "bundler",
    "lib": ["es2023", "dom", "dom.iterable"],
    "types": [],
    "skipLibCheck": True,
}


def program(name: str) -> str:
    return shutil.which(name) or sys.exit(
        f"Checking the JavaScript needs {name}. On Debian, install git, nodejs and npm."
    )


def install() -> None:
    """Install the checkers, unless that was done for this package.json."""
    wanted, stamp = (TOOLS / "package.json").read_bytes(), INSTALLED / "installed.json"
    if stamp.is_file() and stamp.read_bytes() == wanted:
        return
    options = ["--include=dev", "--no-package-lock", "--ignore-scripts", "--no-audit", "--no-fund"]
    if subprocess.call([program("npm"), "install", "--loglevel=error", *options], cwd=TOOLS):
        sys.exit("ESLint and TypeScript were not installed. Check the network, and run this again.")
    stamp.write_bytes(wanted)


def scripts_in(clone: Path) -> list[str]:
    """Files that are not committed yet count too. The checkers' own settings do not."""
    listing = [program("git"), "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
    patterns = ["*.js", "*.mjs", "*.cjs", ":!.ci/javascript"]
    names = subprocess.check_output([*listing, "--", *patterns], cwd=clone, encoding="utf-8")
    return sorted(name for name in set(names.split("\0")) if (clone / name).is_file())


def check(clone: Path) -> int:
    scripts = scripts_in(clone)
    checked = [name for name in scripts if name not in UNCHECKED]
    print(f"JavaScript files to check: {len(checked)} of {len(scripts)}.", flush=True)
    install()
    if not checked:
        return 0
    node = program("node")
    eslint = [node, str(INSTALLED / "eslint/bin/eslint.js"), "--max-warnings=0"]
    lint = subprocess.call([*eslint, "-c", str(TOOLS / "eslint.config.mjs"), *checked], cwd=clone)
    # tsc checks whatever a file imports, so it is given copies in which the older files opt out.
    with tempfile.TemporaryDirectory() as folder:
        for name in scripts:
            copy = Path(folder, name)
            copy.parent.mkdir(parents=True, exist_ok=True)
            opt_out = b"// @ts-nocheck\n" if name in UNCHECKED else b""
            copy.write_bytes(opt_out + (clone / name).read_bytes())
        project = {"compilerOptions": TYPE_CHECKING, "files": checked}
        Path(folder, "tsconfig.json").write_text(json.dumps(project), encoding="utf-8")
        types = subprocess.call([node, str(INSTALLED / "typescript/bin/tsc")], cwd=folder)
    return 1 if lint or types else 0


if __name__ == "__main__":
    sys.exit(check(Path(sys.argv[1]) if sys.argv[1:] else TOOLS.parents[1]))
