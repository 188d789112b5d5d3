"""The offline bundle, from tiny wheels. CI also builds the real ones, and runs Linux's."""

import os
import platform
import site
import subprocess
import sys
import zipfile
from importlib import metadata
from pathlib import Path

import pytest

from bundling import BundleError
from bundling.assembly import assemble
from bundling.install import share_runtime
from bundling.targets import Target

WINDOWS = Target("windows", "3.13")
HERE = Target("linux", "{}.{}".format(*sys.version_info))
linux = pytest.mark.skipif(
    (sys.platform, platform.machine()) != ("linux", "x86_64"), reason="runs the Linux launcher"
)
# Stands in for the product: it shows its arguments, and that its dependency is there.
PROGRAM = "import sys, helper; print(sys.argv[1:]); sys.exit(3 * ('fail' in sys.argv))"


def wheel(folder, name, needs=(), tag="py3-none-any", files=(), version="1.0", python=">=3.8"):
    info = f"{name}-{version}.dist-info"
    fields = [f"Name: {name}", f"Version: {version}", f"Requires-Python: {python}"]
    fields += [f"Requires-Dist: {each}" for each in needs]
    members = {
        **dict(files),
        f"{info}/METADATA": "\n".join(["Metadata-Version: 2.1", *fields, ""]),
        f"{info}/WHEEL": f"Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: {tag}\n",
        f"{info}/RECORD": "",
    }
    (folder / "wheels").mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(folder / "wheels" / f"{name}-{version}-{tag}.whl", "w") as archive:
        for member, content in members.items():
            archive.writestr(member, content)


@pytest.fixture
def folder(tmp_path):
    wheel(tmp_path, "pip")
    wheel(tmp_path, "kaippada", ["helper[fast]>=1", "tests-only; extra == 'test'"])
    return tmp_path


@pytest.mark.parametrize(
    ("helper", "gap"),
    [
        ({"needs": ["colorama; sys_platform == 'win32'"]}, "helper needs colorama"),
        ({"needs": ["newer; python_version >= '3.13'"]}, "helper needs newer"),
        ({"needs": ["speed; extra == 'fast'"]}, "helper needs speed"),
        ({"version": "0.9"}, "kaippada needs helper>=1"),
        ({"tag": "cp313-cp313-manylinux_2_28_x86_64"}, "is not for windows"),
        ({"tag": "cp312-cp312-win_amd64"}, "is not for windows with Python 3.13"),
        ({"python": "<3.13"}, "is not for windows with Python 3.13"),
        ({"files": {"helper/a.pyd": b"MZ\0MSVCP140.dll\0"}}, "needs msvcp140.dll"),
    ],
)
def test_a_bundle_with_a_gap_is_not_built(folder, helper, gap):
    wheel(folder, "helper", **helper)
    with pytest.raises(BundleError, match=gap):
        assemble(folder, WINDOWS)


def test_the_windows_bundle_says_that_it_is_untested_and_has_windows_line_ends(folder):
    wheel(folder, "helper", ["uvloop; sys_platform != 'win32'"], "cp311-abi3-win_amd64")
    assert assemble(folder, WINDOWS) == "kaippada-1.0-windows-python3.13"
    launcher = (folder / "Kaippada.cmd").read_bytes()
    assert b"py -3.13" in launcher and launcher.count(b"\n") == launcher.count(b"\r\n")
    assert "never been tested" in (folder / "README.txt").read_text()


def test_a_runtime_that_one_wheel_carries_is_offered_to_all(folder, monkeypatch):
    wheel(folder, "helper", ["carrier"], files={"helper/a.pyd": b"MZ\0VCOMP140.DLL\0"})
    wheel(folder, "carrier", files={"carrier/.libs/vcomp140.dll": b"MZ"})
    assemble(folder, WINDOWS)
    assert '"carrier/.libs"' in (folder / "target.json").read_text()
    packages, added = folder / "അനിൽ's", []
    packages.mkdir()
    share_runtime(packages, ["carrier/.libs"])
    monkeypatch.setattr(os, "add_dll_directory", added.append, raising=False)
    site.addpackage(str(packages), "kaippada-runtime.pth", set())
    assert list(map(Path, added)) == [packages / "carrier/.libs"]


@pytest.fixture
def launch(tmp_path):
    """Make a bundle with a real pip for a target, in an awkward place; gives it and its starter."""

    def made(target):
        bundle, pip = tmp_path / "USB [1] കൈപ്പട", metadata.distribution("pip")
        own = [path for path in pip.files if path.parts[0] == "pip" and path.suffix != ".pyc"]
        wheel(bundle, "pip", files={str(p): p.read_binary() for p in own}, version=pip.version)
        wheel(bundle, "kaippada", ["helper"], files={"casefiles/__main__.py": PROGRAM})
        wheel(bundle, "helper", files={"helper.py": ""})
        assemble(bundle, target)
        path = os.pathsep.join([str(Path(sys.executable).parent), os.defpath])
        env = {"PATH": path, "KAIPPADA_PROGRAM": str(tmp_path / "program")}
        return bundle, lambda *arguments: subprocess.run(
            [bundle / "Kaippada.sh", *arguments], env=env, capture_output=True, text=True
        )

    return made


@linux
def test_the_launcher_installs_once_and_opens_the_workbench(launch):
    bundle, start = launch(HERE)
    wheel(bundle, "helper", files={"helper.py": "raise SystemExit('a stray')"}, version="2.0")
    first, second = start(), start("fail", "a [1].png")
    assert (first.returncode, first.stdout) == (0, "['serve']\n"), first.stderr
    assert "Installing" in first.stderr
    assert (second.returncode, second.stdout, second.stderr) == (3, "['fail', 'a [1].png']\n", "")


@linux
def test_a_changed_or_missing_file_stops_the_installation(launch):
    bundle, start = launch(HERE)
    helper = next(bundle.glob("wheels/helper-*"))
    helper.write_bytes(helper.read_bytes() + b"\0")
    assert f"{helper}: it has changed" in start().stderr
    helper.unlink()
    assert f"{helper}: it is missing" in start().stderr


@linux
def test_another_python_is_named_and_refused(launch):
    ran = launch(Target("linux", "3.99"))[1]()
    assert ran.returncode == 1 and "for Python 3.99" in ran.stderr and HERE.python in ran.stderr
