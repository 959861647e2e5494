import signal
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import HealthCheck, settings

import cotail
from cotail_addin import cli
from cotail_addin.functions.sharing import forget_fits
from cotail_addin.reports.tour import tour_data
from cotail_addin.validation.bridge import FrozenR, LiveR, RUnavailableError
from workbooks.build import EVD_VALUES, evd_values

FROZEN = Path(__file__).with_name("frozen_r.json")

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--require-hosts", action="store_true", help="fail without R or LibreOffice")
    parser.addoption("--pyodide", type=Path, help="a Pyodide folder with numpy, scipy and pandas")
    parser.addoption("--freeze-r", action="store_true", help="record R's answers again")


def pytest_collection_modifyitems(config, items):
    if config.getoption("--freeze-r"):
        items[:] = [
            i
            for i in items
            if getattr(i, "callspec", None) and i.callspec.params.get("r") == "frozen"
        ]


@pytest.fixture(scope="session")
def missing_host(pytestconfig):
    return pytest.fail if pytestconfig.getoption("--require-hosts") else pytest.skip


@pytest.fixture(scope="session")
def live_r(missing_host):
    try:
        return LiveR()
    except RUnavailableError as error:
        missing_host(str(error))


@pytest.fixture(scope="session", params=["frozen", "live"])
def r(request):
    """Every comparison with R runs twice: against its recorded answers, and against R itself."""
    if request.param == "live":
        yield request.getfixturevalue("live_r")
    elif request.config.getoption("--freeze-r"):
        for_tests, for_tour = (FrozenR(path, LiveR()) for path in (FROZEN, EVD_VALUES))
        yield for_tests
        evd_values(for_tour)
        for_tests.save()
        for_tour.save()
    else:
        yield FrozenR(FROZEN)


@pytest.fixture(autouse=True)
def _no_shared_fits():
    forget_fits()


@pytest.fixture(scope="session")
def named():
    """The named ranges of the function tour."""
    return tour_data()


@pytest.fixture(scope="session")
def fires(named):
    return named["fires"]


@pytest.fixture(scope="session")
def lossalae(named):
    return named["liability"]


@pytest.fixture(scope="session")
def untied(lossalae):
    return lossalae + 1e-4 * np.arange(1, len(lossalae) + 1)[:, None]


@pytest.fixture(scope="session")
def maxima():
    return -np.log(-np.log(cotail.tail_model("log", 0.6).simulate(100, rng=1)))


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.fixture
def run(monkeypatch, capsys, tmp_path):
    """Runs ``cotail`` in an empty folder; gives its exit status or message, and what it printed."""
    monkeypatch.chdir(tmp_path)

    def command(*arguments):
        monkeypatch.setattr(sys, "argv", ["cotail", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            cli.main()
        signal.signal(signal.SIGINT, signal.default_int_handler)
        return stop.value.code, "".join(capsys.readouterr())

    return command


@pytest.fixture
def slow(pytestconfig):
    if not pytestconfig.getoption("--require-hosts"):
        pytest.skip("It is slow, and runs with --require-hosts.")
