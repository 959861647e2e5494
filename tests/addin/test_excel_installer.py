"""The installer against stand-ins for Excel. They show our logic, not Excel's behaviour."""

import sys
from importlib import metadata
from pathlib import Path
from unittest import mock

import pytest
import xlwings

from cotail import CotailError
from cotail_addin.hosts import excel


@pytest.fixture
def xw(tmp_path):
    module = mock.MagicMock(__file__=xlwings.__file__)
    module.App.return_value.__exit__.return_value = False
    module.app = module.App.return_value.__enter__.return_value
    module.app.startup_path = str(tmp_path / "XLSTART")
    module.book = module.app.books.open.return_value
    module.book.save.side_effect = lambda: Path(
        module.app.books.open.call_args.args[0]
    ).write_bytes(b"built")
    return module


def test_install_and_uninstall(xw, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    visible = []
    xw.import_udfs.side_effect = lambda module, book: visible.append((module, book.IsAddin))
    target = excel.install(xw)
    assert (target.name, target.read_bytes()) == ("cotail.xlam", b"built")
    assert (visible, xw.book.api.IsAddin) == ([("cotail_addin.udfs", False)], True)
    sheet = xw.book.sheets["_myaddin.conf"]
    assert sheet.name == "myaddin.conf"
    assert dict(sheet.range("A1").value)["Interpreter_Win"] == sys.executable
    assert [each.name for each in tmp_path.iterdir()] == ["XLSTART"]  # no xlwings settings written
    assert [excel.uninstall(xw), excel.uninstall(xw), target.exists()] == [target, None, False]


def test_the_trust_center_setting_is_named(xw, tmp_path):
    type(xw.book.api).VBProject = mock.PropertyMock(side_effect=OSError("not trusted"))
    with pytest.raises(CotailError, match="Trust access to the VBA project object model"):
        excel.install(xw)
    xw.book.close.assert_called_once()
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("target", "fault", "message"),
    [
        ("pathlib.Path.replace", PermissionError(13, "in use"), "close it"),
        ("cotail_addin.hosts.excel.write_atomically", None, "did not arrive"),
    ],
)
def test_a_copy_that_fails_is_noticed(xw, target, fault, message):
    with mock.patch(target, side_effect=fault), pytest.raises(CotailError, match=message):
        excel.install(xw)


def test_without_excel(xw, monkeypatch):
    xw.App.side_effect = OSError("class not registered")
    with pytest.raises(CotailError, match="could not be started"):
        excel.install(xw)
    monkeypatch.setattr(sys, "platform", "darwin")
    with pytest.raises(CotailError, match="xlwings Lite"):
        excel.load_xlwings()


def test_doctor_enters_unresolved_formulas_again_and_compares(xw):
    class Cell:
        HasArray, Formula2 = False, "=_xludf.FAILPROB(x,1)"

        def __init__(self, result):
            self.api, self._result = self, result

        def options(self, **_):
            return mock.Mock(value="#NAME?" if "_xludf" in self.Formula2 else self._result)

    expected = {("Tour", (0, 0)): 1.0, ("Tour", (1, 0)): 2.0}
    with pytest.raises(CotailError, match="not installed"):
        excel.compare_in_excel(xw, Path("tour.xlsx"), expected)
    excel.install(xw)
    xw.book.sheets["Tour"].range.side_effect = {(1, 1): Cell(1.0), (2, 1): Cell(2.5)}.get
    assert excel.compare_in_excel(xw, Path("tour.xlsx"), expected) == [
        "Tour row 2, column 1: Excel has 2.5, expected 2.0"
    ]


def test_the_lite_entry_point_leads_to_the_functions():
    (entry,) = metadata.entry_points(group="xlwings_lite", name="cotail")
    assert callable(entry.load().FAILPROB)
