"""Every function under Pyodide, the 32-bit Python of xlwings Lite. Give pytest --pyodide FOLDER."""

import json
import subprocess
from pathlib import Path

import pytest

import cotail
import cotail_addin
from cotail_addin.functions import FUNCTIONS
from tests.examples import close_to, example_arguments, flat

_NODE = """
const fs = require("fs"), job = JSON.parse(fs.readFileSync(0, "utf8"));
require(job.folder + "/pyodide.js").loadPyodide({indexURL: job.folder}).then(async (py) => {
  await py.loadPackage(["numpy", "scipy", "pandas"]);
  for (const [name, root] of Object.entries(job.packages)) {
    py.FS.mkdirTree("/ours/" + name);
    py.FS.mount(py.FS.filesystems.NODEFS, {root}, "/ours/" + name);
  }
  py.globals.set("calls", JSON.stringify(job.calls));
  fs.writeFileSync(job.out, py.runPython(job.code));
});
"""
_PYTHON = """
import json, sys
sys.dont_write_bytecode = True
sys.path.insert(0, "/ours")
from cotail_addin.functions import FUNCTIONS
json.dumps({name: FUNCTIONS[name](*given) for name, given in json.loads(calls).items()})
"""


def test_every_function_gives_the_same_result(pytestconfig, named, tmp_path):
    folder = pytestconfig.getoption("--pyodide") or pytest.skip("No --pyodide folder was given.")
    calls = {name: example_arguments(name, named) for name in FUNCTIONS}
    job = {
        "folder": str(folder.resolve()),
        "packages": {p.__name__: str(Path(p.__file__).parent) for p in (cotail, cotail_addin)},
        "calls": calls,
        "code": _PYTHON,
        "out": str(tmp_path / "results.json"),
    }
    done = subprocess.run(
        ["node", "-e", _NODE], input=json.dumps(job), capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr[-2000:]
    results = json.loads(Path(job["out"]).read_text())
    differing = {
        name: flat(results[name])[:3]
        for name, given in calls.items()
        if flat(results[name]) != close_to(flat(FUNCTIONS[name](*given)), rel=1e-5)
    }
    assert differing == {}
