"""The installer and the doctor against stand-ins for Windows. They show our logic alone."""

import sys
from importlib import metadata
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import pytest

import cotail
from cotail import CotailError
from cotail_addin.cli import checkup
from cotail_addin.hosts.excel import installer, trial
from cotail_addin.hosts.excel.addin_file import Stamp

XLWINGS = metadata.version("xlwings")
NAME_ERROR = -2146826259


@pytest.fixture
def pc(tmp_path, monkeypatch):
    """A Windows profile, and a virtual environment whose Python answers the probe."""
    python = tmp_path / "env" / "Scripts" / "python.exe"
    python.parent.mkdir(parents=True)
    python.touch()
    for bits in (32, 64):
        (tmp_path / "env" / f"xlwings{bits}-{XLWINGS}.dll").touch()
    answer = SimpleNamespace(returncode=0, stdout=f"{cotail.__version__} {XLWINGS}\n", stderr="")
    monkeypatch.setattr(installer, "on_windows", lambda: True)
    monkeypatch.setattr(installer, "subprocess", mock.Mock(run=lambda *_, **__: answer))
    monkeypatch.setenv("APPDATA", str(tmp_path / "profile"))
    addin = tmp_path / "profile" / "Microsoft" / "Excel" / "XLSTART" / "cotail.xlam"
    return SimpleNamespace(python=str(python), answer=answer, addin=addin, env=tmp_path / "env")


def test_install_and_uninstall(pc):
    assert installer.install(python=pc.python) == (pc.addin, [])
    assert Stamp.of(pc.addin) == Stamp(pc.python, cotail.__version__, XLWINGS)
    assert [installer.uninstall(), installer.uninstall(), pc.addin.exists()] == [True, False, False]


def test_a_missing_dll_stops_the_install(pc):
    (pc.env / f"xlwings64-{XLWINGS}.dll").unlink()
    with pytest.raises(CotailError, match=r"xlwings64.*in neither.*--user"):
        installer.install(python=pc.python)
    assert not pc.addin.exists()


def test_a_python_without_cotail_stops_the_install(pc):
    pc.answer.returncode, pc.answer.stderr = 1, "Traceback\nNo module named 'cotail'\n"
    with pytest.raises(CotailError, match=r"cannot load Cotail \(No module named 'cotail'\)"):
        installer.install(python=pc.python)


@pytest.mark.parametrize(
    ("target", "fault", "message"),
    [
        ("pathlib.Path.replace", PermissionError(13, "in use"), "close it"),
        ("cotail_addin.hosts.excel.installer.write_atomically", None, "did not arrive"),
    ],
)
def test_a_copy_that_fails_is_noticed(pc, target, fault, message):
    with mock.patch(target, side_effect=fault), pytest.raises(CotailError, match=message):
        installer.install(python=pc.python)


def test_writing_it_for_another_pc(run, monkeypatch):
    monkeypatch.setattr(installer, "on_windows", lambda: False)
    python = r"C:\Program Files\Cotail\python.exe"
    status, printed = run("install", "excel", "--to", "deploy", "--python", python)
    assert (status, "Not checked: each PC needs" in printed) == (0, True)
    assert Stamp.of(Path("deploy/cotail.xlam")).python == python
    assert "call it cotail.xlam" in run("install", "excel", "--to", "other.xlam")[0]
    assert "xlwings Lite" in run("install", "excel")[0]
    assert "are for Excel" in run("install", "calc", "--to", "deploy")[0]


@pytest.fixture
def excel(pc, monkeypatch):
    """An Excel whose cells hold 1, 2, 3… down each sheet."""
    ours = SimpleNamespace(content=b"", values={("S", (row, 0)): row + 1.0 for row in range(3)})
    monkeypatch.setattr(checkup, "calculated_here", lambda title: ours)
    app = mock.Mock(Path=str(pc.env), **{"Run.return_value": 0})
    app.sheet = app.Workbooks.Open.return_value.Worksheets.return_value
    app.sheet.Cells = lambda row, column: SimpleNamespace(Value2=float(row))
    app.client = mock.Mock(**{"DispatchEx.return_value": app})
    monkeypatch.setitem(sys.modules, "win32com.client", app.client)
    installer.install(python=pc.python)
    return app


def statuses():
    return [status for status, _ in checkup.excel_findings()]


def test_doctor_opens_both_workbooks_and_reports_what_was_entered_again(excel):
    assert statuses() == ["ok"] * 3
    opened = [Path(call.args[0]).stem for call in excel.Workbooks.Open.call_args_list]
    assert opened == ["cotail", "function tour", "pricing workbook"]
    excel.Quit.assert_called_once()
    excel.Run.return_value = 7
    excel.sheet.Cells = lambda row, column: SimpleNamespace(Value2=NAME_ERROR if row > 2 else row)
    _, entered, count, cell, *_ = checkup.excel_findings()
    assert entered[1].startswith("The add-in entered 7 formulas of the function tour again")
    assert count == ("FAILED", "In Excel, 1 of the function tour's 3 cells differ.")
    assert cell == ("FAILED", "S row 3, column 1 has #NAME?, not 3.0")


def test_doctor_fails_if_the_opening_hook_did_not_run(excel):
    opened, events = excel.Workbooks.Open.return_value, []
    excel.Workbooks.Open.side_effect = lambda path: events.append(excel.EnableEvents) or opened
    excel.Run.return_value = -1
    assert statuses() == ["ok", "FAILED", "ok", "FAILED", "ok"]
    assert events == [True] * 3
    asked = {call.args for call in excel.Run.call_args_list}
    assert asked == {("cotail.xlam!CotailRepair.EnteredOnOpening", opened.Name)}


def test_doctor_notices_an_upgrade_of_xlwings_and_an_old_addin(excel, pc):
    pc.answer.stdout = f"{cotail.__version__} 9.9"
    with pytest.raises(CotailError, match=r"xlwings 9\.9, but the add-in is for"):
        statuses()
    pc.addin.write_bytes(b"no stamp")
    with pytest.raises(CotailError, match=r"from 0\.1\.0, or damaged"):
        statuses()


def test_a_missing_excel_or_addin_is_not_a_failure(excel, pc):
    installer.uninstall()
    assert statuses() == ["absent"]
    excel.client.DispatchEx.side_effect = type("Com", (Exception,), {"hresult": -2147221005})
    assert list(checkup.excel_findings()) == [("absent", "Excel is not installed.")]
    excel.client.DispatchEx.side_effect = OSError("blocked")
    with pytest.raises(CotailError, match="could not be started: blocked"), trial.hidden_excel():
        pass


def test_doctor_never_ends_in_a_traceback(excel, run):
    excel.CalculateFull.side_effect = RuntimeError("RPC server is unavailable")
    status, printed = run("doctor")
    assert (status, "Traceback" in printed) == (1, False)
    assert "FAILED  A check stopped with RuntimeError: RPC server is unavailable" in printed
    excel.Quit.assert_called_once()


def test_the_lite_entry_point_leads_to_the_functions():
    (entry,) = metadata.entry_points(group="xlwings_lite", name="cotail")
    assert callable(entry.load().FAILPROB)
