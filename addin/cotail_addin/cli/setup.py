"""``cotail install``, ``uninstall`` and ``doctor``."""

from enum import StrEnum
from typing import Annotated

import typer


class Host(StrEnum):
    excel = "excel"
    calc = "calc"


HostName = Annotated[Host, typer.Argument(help="Excel for Windows, or LibreOffice Calc.")]


def install(host: HostName) -> None:
    """Put the functions into a spreadsheet program, running on this Python."""
    from cotail_addin.hosts import excel
    from cotail_addin.hosts.calc import installer

    if host == Host.excel:
        print(f"Installed {excel.install(excel.load_xlwings())}. Restart Excel.")
    else:
        installer.install()
        print("Installed the Cotail extension. Restart LibreOffice.")


def uninstall(host: HostName) -> None:
    """Take the functions out of a spreadsheet program."""
    from cotail_addin.hosts import excel
    from cotail_addin.hosts.calc import installer

    removed = excel.uninstall(excel.load_xlwings()) if host == Host.excel else installer.uninstall()
    print("Removed Cotail." if removed else "Cotail was not installed.")


def doctor() -> None:
    """Check the set-up. On Windows, also compare the function tour's values in Excel."""
    from cotail_addin.cli.checkup import findings

    failed = False
    for status, message in findings():
        print(f"{status:<8}{message}", flush=True)
        failed |= status == "FAILED"
    if failed:
        raise typer.Exit(1)
