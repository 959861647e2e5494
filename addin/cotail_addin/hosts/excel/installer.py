"""Check a Python, and copy the add-in for it. No Excel is started and no setting is changed."""

import os
import subprocess
import sys
from importlib import metadata
from pathlib import Path

import cotail
from cotail import CotailError
from cotail_addin.files.writing import write_atomically
from cotail_addin.hosts.excel.addin_file import ADDIN_NAME, Stamp, addin_content
from cotail_addin.hosts.excel.modules import dll_folders

_PROBE = (
    "import cotail, cotail_addin.udfs, xlwings, xlwings.com_server; "
    "print(cotail.__version__, xlwings.__version__)"
)
_PROBE_SECONDS = 300


def on_windows() -> bool:
    return sys.platform == "win32"


def installed_path() -> Path:
    if not on_windows():
        raise CotailError(
            "The Excel add-in needs Excel for Windows. On a Mac or the web use xlwings Lite; on "
            "Linux run: cotail install calc. To write the add-in for a Windows PC, give --to and "
            "--python."
        )
    profile = os.environ.get("APPDATA") or Path.home() / "AppData" / "Roaming"
    return Path(profile, "Microsoft", "Excel", "XLSTART", ADDIN_NAME)


def install(to: Path | None = None, python: str | None = None) -> tuple[Path, list[str]]:
    """The file written, and what could not be checked. ``to`` is a folder, or the file in it."""
    target = installed_path() if to is None else _destination(to)
    stamp = Stamp(python or sys.executable, cotail.__version__, metadata.version("xlwings"))
    content, unchecked = addin_content(stamp), []
    if to is None or (on_windows() and Path(stamp.python).is_file()):
        check_python(stamp)
    else:
        unchecked.append(
            f"Not checked: each PC needs {stamp.python}, with Cotail {stamp.cotail} and xlwings "
            f"{stamp.xlwings}, in a path that its system code page can spell. Run cotail doctor "
            "there." + " That is not a Windows path: give --python." * stamp.python.startswith("/")
        )
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise CotailError(f"Cannot create {target.parent}: {error.strerror}.") from None
    write_atomically(target, content)
    if not target.is_file() or target.read_bytes() != content:
        raise CotailError(f"The add-in did not arrive at {target}. Check your security software.")
    return target, unchecked


def uninstall() -> bool:
    target = installed_path()
    try:
        target.unlink()
    except FileNotFoundError:
        return False
    except OSError as error:
        raise CotailError(f"Cannot remove {target}: {error.strerror}. Close Excel first.") from None
    return True


def check_python(stamp: Stamp) -> None:
    """Raises unless the add-in with this stamp will be able to start its Python."""
    if not _in_system_code_page(stamp.python):
        raise CotailError(
            f"Excel cannot start {stamp.python}: xlwings' DLL reads paths in this PC's system code "
            r"page, which lacks some of those letters. Install in a folder such as C:\Cotail."
        )
    versions = _versions_in(stamp.python)
    if versions != [stamp.cotail, stamp.xlwings]:
        raise CotailError(
            "{} has Cotail {} and xlwings {}".format(stamp.python, *versions)
            + f", but the add-in is for {stamp.cotail} and {stamp.xlwings}. With that Python, "
            "run: cotail install excel"
        )
    folders = dll_folders(stamp.python)
    for name in (f"xlwings{bits}-{stamp.xlwings}.dll" for bits in (64, 32)):
        if not any(Path(folder, name).is_file() for folder in folders):
            raise CotailError(
                f"Excel will look for {name} in {' and '.join(folders)}, and it is in neither. "
                "Install Cotail in a virtual environment, not with pip's --user; or run: pip "
                "install --force-reinstall --no-deps xlwings"
            )


def _destination(to: Path) -> Path:
    if to.suffix.lower() != ".xlam":
        return to / ADDIN_NAME
    if to.name.lower() != ADDIN_NAME:
        raise CotailError(f"Workbooks find the add-in by its name: call it {ADDIN_NAME}.")
    return to


def _in_system_code_page(text: str) -> bool:
    try:
        text.encode("mbcs" if sys.platform == "win32" else "utf-8")
    except UnicodeEncodeError:
        return False
    return True


def _versions_in(python: str) -> list[str]:
    try:
        done = subprocess.run(
            [python, "-I", "-c", _PROBE],
            capture_output=True,
            text=True,
            errors="replace",
            timeout=_PROBE_SECONDS,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise CotailError(f"Cannot run {python}: {error}") from None
    versions = done.stdout.split()[-2:]
    if done.returncode or len(versions) < 2:
        cause = done.stderr.strip().rpartition("\n")[2] or "no answer"
        raise CotailError(
            f"{python} -I cannot load Cotail ({cause}). Excel starts it that way, which ignores "
            "PYTHONPATH and pip's --user. Install Cotail in a virtual environment."
        )
    return versions
