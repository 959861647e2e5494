"""Try every mutant against the tests that can notice it, and list those that survive."""

import argparse
import importlib.machinery
import itertools
import math
import os
import pickle
import re
import signal
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import coverage
import pytest

from tests.mutation.mutants import ENGINE, Mutant, all_mutants
from tests.mutation.shortcuts import SHORTCUTS

# Those that call the engine in their own process.
TESTS = [
    "tests/engine",
    "tests/studies",
    "tests/pinned",
    "tests/addin/functions",
    "tests/addin/cells",
    "tests/addin/files",
]
_SLOW_TOO = "--require-hosts"
_PATIENCE = 20  # seconds beyond the tests' own; a mutant that loops for ever is noticed


def survey(folder, tests):
    """Each test's time, and for each file and line the tests that run it."""
    data = coverage.CoverageData(folder / "coverage")
    options = "-q", "-n2", f"--cov={ENGINE}", "--cov-context=test", "--cov-report=", "--durations=0"
    printed = subprocess.check_output(
        [sys.executable, "-m", "pytest", *options, "-vv", "-k", "not live", _SLOW_TOO, *tests],
        env=os.environ | {"COVERAGE_FILE": data.data_filename()},
        text=True,
    )
    times = {name: float(t) for t, name in re.findall(r"(?m)^([\d.]+)s call +(.*)$", printed)}
    data.read()
    runs = {
        Path(file).relative_to(ENGINE).as_posix(): {
            line: {name.rpartition("|")[0] for name in names} - {""}
            for line, names in data.contexts_by_lineno(file).items()
        }
        for file in data.measured_files()
    }
    return times, runs


def candidates(mutant, times, runs, seconds):
    """Quickest first, and one case of each test before its second. Pinned figures come last."""
    own = runs.get(mutant.file, {})
    names = set().union(*(own.get(line, ()) for line in mutant.lines or own))
    ordered, turns = sorted(names, key=lambda name: (times.get(name, 0), name)), Counter()
    ranks = defaultdict(float)
    for name in ordered:
        turns[name.partition("[")[0]] += 1
        ranks[name] = (times.get(name, 0) + 0.05) * turns[name.partition("[")[0]]
    pinned = [name for name in ordered if name.startswith("tests/pinned")]
    rest = sorted((name for name in ordered if name not in pinned), key=ranks.get)
    spent = itertools.accumulate([0, *(times.get(name, 0) + 0.02 for name in rest)])
    return [name for name, before in zip(rest, spent) if before < seconds] + pinned


class _Only:
    def __init__(self, names):
        self._names = names

    def pytest_collection_modifyitems(self, items):
        found = {item.nodeid: item for item in items}
        items[:] = [found[name] for name in self._names if name in found]


def is_noticed(times, runs, seconds, mutant):
    """In a child process, which imports the mutant in place of its module."""
    if not (names := candidates(mutant, times, runs, seconds)):
        return False
    if child := os.fork():
        return os.waitpid(child, 0)[1] != 0
    signal.alarm(round(_PATIENCE + 3 * sum(times.get(name, 0) for name in names)))
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    os.dup2(1, 2)
    loader, path = importlib.machinery.SourceFileLoader, str(ENGINE / mutant.file)
    code_of = loader.get_code
    loader.get_code = lambda self, name: (
        compile(mutant.source, path, "exec") if self.path == path else code_of(self, name)
    )
    files = sorted({name.partition("::")[0] for name in names})
    os._exit(
        pytest.main(["-xq", "--tb=no", "-p", "no:cacheprovider", _SLOW_TOO, *files], [_Only(names)])
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pattern", nargs="?", default="", help="only the mutants that match")
    parser.add_argument("--survey", type=Path, help="keep the survey here, and use it if it exists")
    parser.add_argument("--seconds", type=float, default=math.inf, help="of tests for a mutant")
    parser.add_argument("--tests", nargs="+", default=TESTS, help="only those in these folders")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        kept = options.survey or Path(folder, "survey")
        if not kept.exists():
            kept.write_bytes(pickle.dumps(survey(Path(folder), options.tests)))
        task = partial(is_noticed, *pickle.loads(kept.read_bytes()), options.seconds)
    for library in ("pandas", "scipy.stats", "xlwings", "openpyxl", "formualizer"):
        importlib.import_module(library)  # once, not in every child
    unchanged = Mutant("checks.py", "", (ENGINE / "checks.py").read_text(encoding="utf-8"), None)
    if task(unchanged):
        return "The tests fail with nothing changed."
    named = {f"{each.file}: {each.title}": each for each in all_mutants()}
    mutants = [each for name, each in named.items() if re.search(options.pattern, name)]
    mutants = [each for each in mutants if each.title not in SHORTCUTS.get(each.file, ())]
    survivors = 0
    with ProcessPoolExecutor(2) as pool:
        for mutant, noticed in zip(mutants, pool.map(task, mutants)):
            survivors += not noticed
            print(
                "noticed " if noticed else "SURVIVED", f"{mutant.file}: {mutant.title}", flush=True
            )
    print(f"{survivors} of {len(mutants)} survived.")
    return survivors > 0


if __name__ == "__main__":
    sys.exit(main())
