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


def stand_in_python(folder, code):
    if sys.platform == "win32":
        pytest.skip("A script cannot stand in for python.exe.")
    path = folder / "python"
    path.write_text(f"#!{sys.executable}\n{code}\n")
    path.chmod(0o755)
    return str(path)


def test_the_workers_start_up_error_is_shown(tmp_path):
    ((message,),) = Client(stand_in_python(tmp_path, "import absent")).call("COTAIL_VERSION", ())
    assert "(ModuleNotFoundError: No module named 'absent')" in message


def test_a_worker_that_hangs_is_stopped_and_replaced(tmp_path):
    code = """import sys, time
for line in sys.stdin:
    time.sleep(1000 * ("FAILPROB" in line))
    print("[[1]]", flush=True)"""
    client = Client(stand_in_python(tmp_path, code), time_limit=3)
    assert "FAILPROB was stopped after 3 seconds" in client.call("FAILPROB", ())[0][0]
    assert client.call("COTAIL_VERSION", ()) == ((1,),)
    client.close()
