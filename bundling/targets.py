"""The systems and Python versions that a bundle can be built for, and the wheels that suit them."""

from dataclasses import dataclass

from packaging import tags

# Every dependency has a wheel for each of these, on each system below.
PYTHONS = ("3.11", "3.12", "3.13", "3.14")
MACOS = (14, 0)
_GLIBC = 28


@dataclass(frozen=True)
class System:
    """`triple` is uv's name for it and `platforms` are its wheel tags, the newest first.

    `markers` are the values of PEP 508's environment markers there.
    """

    title: str
    triple: str
    platforms: tuple[str, ...]
    markers: dict[str, str]
    launcher: str


def _markers(os_name: str, platform: str, system: str, machine: str) -> dict[str, str]:
    return {
        "os_name": os_name,
        "sys_platform": platform,
        "platform_system": system,
        "platform_machine": machine,
    }


SYSTEMS = {
    "windows": System(
        "64-bit Windows on an Intel or AMD processor",
        "x86_64-pc-windows-msvc",
        ("win_amd64",),
        _markers("nt", "win32", "Windows", "AMD64"),
        "Kaippada.cmd",
    ),
    "linux": System(
        f"64-bit Linux with glibc 2.{_GLIBC} or later, on an Intel or AMD processor",
        f"x86_64-manylinux_2_{_GLIBC}",
        (
            *(f"manylinux_2_{minor}_x86_64" for minor in range(_GLIBC, 4, -1)),
            *(f"manylinux{year}_x86_64" for year in (2014, 2010, 1)),
        ),
        _markers("posix", "linux", "Linux", "x86_64"),
        "Kaippada.sh",
    ),
    "macos": System(
        f"macOS {MACOS[0]} or later on Apple silicon",
        "aarch64-apple-darwin",
        tuple(tags.mac_platforms(MACOS, "arm64")),
        _markers("posix", "darwin", "Darwin", "arm64"),
        "Kaippada.command",
    ),
}


@dataclass(frozen=True)
class Target:
    """A key of `SYSTEMS`, and a version of CPython such as "3.13"."""

    name: str
    python: str

    @property
    def system(self) -> System:
        return SYSTEMS[self.name]

    @property
    def markers(self) -> dict[str, str]:
        return self.system.markers | {
            "implementation_name": "cpython",
            "implementation_version": f"{self.python}.0",
            "platform_python_implementation": "CPython",
            "platform_release": "",
            "platform_version": "",
            "python_version": self.python,
            "python_full_version": f"{self.python}.0",
        }

    @property
    def wheel_tags(self) -> set[tags.Tag]:
        version = tuple(map(int, self.python.split(".")))
        abi, platforms = "cp" + self.python.replace(".", ""), self.system.platforms
        return {
            *tags.cpython_tags(version, [abi], platforms),
            *tags.compatible_tags(version, abi, platforms),
        }
