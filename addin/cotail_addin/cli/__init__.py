"""The ``cotail`` command. Each command imports what it needs when it runs, so help is instant."""

import atexit
import gc
import importlib.util
import re
import sys
from pathlib import Path
from typing import Annotated

import typer

from cotail_addin.cli import formulas, price, quote, setup, validate

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
for command in (
    quote.quote,
    price.price,
    validate.validate,
    formulas.recalc,
    setup.install,
    setup.uninstall,
    setup.doctor,
):
    app.command()(command)
app.command("eval")(formulas.evaluate)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(_engine_version())
        raise typer.Exit


def _engine_version() -> str:
    """Read from the engine's source. Importing it would load numpy and scipy, and the installed
    metadata falls behind in an editable install."""
    engine = importlib.util.find_spec("cotail")
    assert engine is not None
    source = Path(str(engine.origin)).read_text(encoding="utf-8")
    return str(re.findall(r'(?m)^__version__ = "(.+)"', source)[0])


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Price joint extreme losses, and put the same functions into your spreadsheet."""


def main() -> None:
    thresholds = gc.get_threshold()
    gc.set_threshold(10**6)  # or it searches a long file's rows for cycles, again and again
    atexit.register(gc.freeze)  # nor need it search all of scipy on the way out
    for stream in (sys.stdout, sys.stderr):  # a column's name may not fit the console's code page
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    try:
        app()
    except MemoryError:
        from cotail.tables import OUT_OF_MEMORY

        sys.exit(f"Error: {OUT_OF_MEMORY}")
    except (ValueError, OSError) as error:
        from cotail import CotailError

        if not isinstance(error, CotailError | OSError):
            raise
        sys.exit(f"Error: {error}")
    finally:
        gc.set_threshold(*thresholds)  # a program that calls this must go on freeing its fits
