"""Register the extension with LibreOffice's own ``unopkg``, for the current user."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from cotail import CotailError
from cotail_addin.hosts.calc.extension import IDENTIFIER, build_extension

_USUAL_FOLDERS = (
    Path(os.environ.get("PROGRAMFILES", "/opt")) / "LibreOffice" / "program",
    Path("/Applications/LibreOffice.app/Contents/MacOS"),
)


def install() -> None:
    with tempfile.TemporaryDirectory() as folder:
        extension = Path(folder) / "cotail.oxt"
        extension.write_bytes(build_extension(sys.executable))
        _require(_unopkg("add", "--force", str(extension)))
    if not is_installed():
        raise CotailError("LibreOffice did not register the extension. Install its Python support.")


def uninstall() -> bool:
    """Whether there was anything to remove."""
    if present := IDENTIFIER in _unopkg("list").stdout:
        _require(_unopkg("remove", IDENTIFIER))
    return present


def is_installed() -> bool:
    listing = _unopkg("list", IDENTIFIER).stdout
    return "is registered: yes" in listing and "is registered: no" not in listing


def _unopkg(*arguments: str) -> subprocess.CompletedProcess[str]:
    program = shutil.which("unopkg") or shutil.which(
        "unopkg", path=os.pathsep.join(map(str, _USUAL_FOLDERS))
    )
    if program is None:
        raise CotailError(
            "LibreOffice was not found. Install it with Python support (on Debian: "
            "libreoffice-calc and python3-uno), or put its unopkg on the PATH."
        )
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        raise CotailError(
            "LibreOffice keeps extensions per user. Run this as yourself, not as root."
        )
    for _ in range(3):  # unopkg 7.4 crashes now and then, and each command is safe to repeat
        outcome = subprocess.run(
            [program, *arguments], capture_output=True, text=True, errors="replace"
        )
        if 0 <= outcome.returncode < 128:
            break
    return outcome


def _require(outcome: subprocess.CompletedProcess[str]) -> None:
    if outcome.returncode:
        said = " ".join((outcome.stderr + outcome.stdout).split())[:300]
        raise CotailError(f"LibreOffice refused: {said} Close LibreOffice and try again.")
