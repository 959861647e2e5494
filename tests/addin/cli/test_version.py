import subprocess
import sys

import cotail


def test_the_version_is_printed_without_loading_the_engine():
    command = [sys.executable, "-X", "importtime", "-m", "cotail_addin.cli", "--version"]
    run = subprocess.run(command, capture_output=True, text=True, check=True)
    loaded = {line.rpartition("|")[2].strip().split(".")[0] for line in run.stderr.splitlines()}
    assert run.stdout == f"{cotail.__version__}\n"
    assert "typer" in loaded
    assert not loaded & {"cotail", "numpy", "scipy", "pandas"}
