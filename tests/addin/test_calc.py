"""The extension in a real, headless LibreOffice Calc, installed as an ordinary user would."""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest
from pytest import approx

from cotail_addin import udfs
from cotail_addin.functions import FUNCTIONS
from cotail_addin.hosts.calc.client import Client
from tests.examples import as_grid, example_arguments, flat

OFFICE_PYTHON = "/usr/bin/python3"


def calc_syntax(formula):
    return "=" + re.sub(r"\{.*?\}", lambda m: m[0].replace(";", "|"), formula).replace(
        ", ", ";"
    ).replace(",", ";")


@pytest.fixture(scope="module")
def as_user(missing_host):
    """Runs a command with a new home folder, and not as root."""
    if sys.platform != "linux" or not (shutil.which("soffice") and shutil.which("pgrep")):
        missing_host("LibreOffice Calc is not installed.")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        who = {"user": 65534, "group": 65534, "extra_groups": []} if os.geteuid() == 0 else {}
        if who:
            os.chown(home, 65534, 65534)
        environment = {"HOME": home, "PATH": os.defpath, "LANG": "C.UTF-8"}

        def run(*command, feed=None):
            done = subprocess.run(
                command,
                input=feed,
                capture_output=True,
                text=True,
                cwd=home,
                env=environment,
                timeout=300,
                **who,
            )
            assert done.returncode == 0, done.stderr
            return done.stdout

        try:
            run(OFFICE_PYTHON, "-c", "import uno")
            run(sys.executable, "-I", "-c", "import cotail_addin")
        except (AssertionError, OSError):
            missing_host("Calc needs python3-uno, and a Python that an ordinary user may run.")
        yield run


def test_every_function_in_calc(as_user, named):
    expected = {
        name: as_grid(getattr(udfs, name)(*example_arguments(name, named))) for name in FUNCTIONS
    }
    job = {
        "ranges": {name: rows.tolist() for name, rows in named.items()},
        "formulas": {
            n: (calc_syntax(FUNCTIONS[n].example), len(rows), len(rows[0]))
            for n, rows in expected.items()
        },
    }
    cotail = (sys.executable, "-m", "cotail_addin.cli")
    as_user(*cotail, "install", "calc")
    driver = Path(__file__).with_name("calc_driver.py").read_text()
    results = json.loads(as_user(OFFICE_PYTHON, "-c", driver, feed=json.dumps(job)))
    for name, rows in expected.items():
        assert flat(results[name]) == approx(flat(rows)), name
    followed = [results[step] for step in ("first", "changed", "recovered")]
    assert followed == approx(udfs.FAILPROB(named["fires"], [50, 80, 120], show="upper")[0])
    assert "Removed" in as_user(*cotail, "uninstall", "calc")
    assert "not installed" in as_user(*cotail, "uninstall", "calc")


def test_a_python_that_has_gone_gives_a_message(tmp_path):
    ((message,),) = Client(str(tmp_path / "python")).call("COTAIL_VERSION", ())
    assert message.startswith("#COTAIL! Cannot run")
