"""Adds to an unpacked wheel the copyright notice of all that it bundles or has compiled in."""

import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

COMPILED_IN = ["libcli11-dev", "rapidjson-dev"]
README = """\
These are the notices of the other projects' code that this wheel holds, as Debian or Ubuntu
gives them. The shared libraries in omegabound.libs are their builds, with only their names and
search paths changed, and you may replace them. Their source is in the source packages listed here.

"""


def output(*command: str | Path) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def bundled_packages(wheel: Path) -> set[str]:
    """auditwheel puts a hash into each library's name, after the part that identifies it."""
    packages = set()
    for library in (wheel / "omegabound.libs").iterdir():
        original = re.sub(r"-[0-9a-f]{8}(?=\.)", "", library.name)
        packages.add(output("dpkg-query", "--search", f"*/{original}").split(":")[0])
    return packages


def nanobind_licence() -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        output(sys.executable, "-m", "pip", "download", "--no-deps", "-d", folder, "nanobind<4")
        with zipfile.ZipFile(next(Path(folder).iterdir())) as package:
            return b"\n".join(package.read(n) for n in package.namelist() if "LICENSE" in n)


def main(wheel: Path) -> None:
    notices = wheel / "omegabound/notices"
    notices.mkdir()
    packages = sorted(bundled_packages(wheel) | set(COMPILED_IN))
    for package in packages:
        text = Path("/usr/share/doc", package, "copyright").read_text()
        (notices / f"{package}.txt").write_text(text)
        for name in re.findall(r"common-licenses/([\w.-]*\w)", text):
            if Path("/usr/share/common-licenses", name).exists():
                shutil.copy(Path("/usr/share/common-licenses", name), notices)
    (notices / "nanobind.txt").write_bytes(nanobind_licence())
    sources = output(
        "dpkg-query", "-W", "-f=${Package}: ${source:Package} ${source:Version}\n", *packages
    )
    (notices / "README.txt").write_text(README + sources)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
