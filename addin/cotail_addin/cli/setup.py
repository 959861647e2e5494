"""``cotail install``, ``uninstall`` and ``doctor``."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer


class Host(StrEnum):
    excel = "excel"
    calc = "calc"


HostName = Annotated[Host, typer.Argument(help="Excel for Windows, or LibreOffice Calc.")]


def install(
    host: HostName,
    to: Annotated[
        Path | None, typer.Option(help="Write cotail.xlam into this folder, for IT to deploy.")
    ] = None,
    python: Annotated[
        str | None, typer.Option(help="The python.exe that Excel is to start. Default: this one.")
    ] = None,
) -> None:
    """Put the functions into a spreadsheet program, running on this Python."""
    if host == Host.excel:
        from cotail_addin.hosts.excel import installer as excel

        target, unchecked = excel.install(to, python)
        done = f"Wrote {target}." if to else f"Installed {target}. Restart Excel."
        print(done, *unchecked, sep="\n")
    elif to or python:
        from cotail import CotailError

        raise CotailError("--to and --python are for Excel. Run cotail install calc without them.")
    else:
        from cotail_addin.hosts.calc import installer as calc

        calc.install()
        print("Installed the Cotail extension. Restart LibreOffice.")


def uninstall(host: HostName) -> None:
    """Take the functions out of a spreadsheet program."""
    from cotail_addin.hosts.calc import installer as calc
    from cotail_addin.hosts.excel import installer as excel

    removed = excel.uninstall() if host == Host.excel else calc.uninstall()
    print("Removed Cotail." if removed else "Cotail was not installed.")


def doctor() -> None:
    """Check the set-up. On Windows, also compare two workbooks' values in Excel."""
    from cotail_addin.cli.checkup import findings

    failed = False
    for status, message in findings():
        print(f"{status:<8}{message}", flush=True)
        failed |= status == "FAILED"
    if failed:
        raise typer.Exit(1)
