"""The files that Excel must open, against the Open XML schemas and Microsoft's further rules."""

import pytest
from openxml_audit import OpenXmlValidator

from cotail_addin.files.package import Package
from cotail_addin.hosts.excel.addin_file import addin_content
from tests.addin.hosts.excel.excel_stand_ins import STAMP
from workbooks.build import FOLDER

QUOTE = FOLDER / "simulated_property_quote.xlsx"


def faults(path):
    return [str(error) for error in OpenXmlValidator().validate(path).errors]


def test_the_addin_is_valid(tmp_path):
    (path := tmp_path / "cotail.xlam").write_bytes(addin_content(STAMP))
    assert faults(path) == []


@pytest.mark.parametrize("path", [QUOTE, FOLDER / "danish_fire_pricing.xlsx"], ids=lambda p: p.stem)
def test_a_workbook_is_valid(path):
    assert faults(path) == []


def test_a_planted_fault_is_found(tmp_path):
    package = Package(addin_content(STAMP))
    text = package.text(package.main).replace("<functionGroup ", "<functionGrope ", 1)
    (path := tmp_path / "cotail.xlam").write_bytes(package.with_parts({package.main: text}))
    assert any("functionGrope" in fault for fault in faults(path))
