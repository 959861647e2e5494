"""Long files take short cuts, which must not change what is read."""

import io

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cotail import CotailError
from cotail.tables.columns import Column
from cotail.tables.text_numbers import readings
from cotail.tables.values import is_blank
from cotail_addin.cli import progress
from cotail_addin.files import delimited
from cotail_addin.files.claims_file import read_claims_file

TEXTS = [
    *("1,234.50", "1.234", "0.123", "-0,123", "£000", "£ 120", "(45)", "45-", "1 234,5", "-", ""),
    *("1e300", "kr. 5,-", "１2", "a\0b1", "Err:502", "#DIV/0!", "12,34,567.0", "10 €", "$1,000"),
]  # fmt: skip


@given(st.lists(st.sampled_from(TEXTS), min_size=1, max_size=60), st.randoms(use_true_random=False))
def test_texts_of_one_shape_are_read_as_each_would_be_alone(forms, random):
    cells = ["".join(random.choice("0019") if c in "0123456789" else c for c in f) for f in forms]
    cells = [cell for cell in cells if "DIV" not in cell] + forms
    column = Column(cells)
    np.testing.assert_array_equal(column.numbers.T, list(map(readings, cells)))
    assert column.blank.tolist() == list(map(is_blank, cells))


def outcome(path):
    try:
        claims = read_claims_file(path, columns=["Loss", "ALAE"], blanks="zero")
    except CotailError as error:
        return str(error)
    return claims.columns.tolist(), claims.notes, claims.sheets[""].table.rows.tolist()


@pytest.mark.parametrize("end", ["\n", "\r\n"])
@pytest.mark.parametrize(
    "line",
    [
        *("9001,Firm,12.5,3", "7,Firm,12.5,3", "9001,Firm,,3", "9001,Firm,NA,3", "9001,Firm,nan,3"),
        *("9001,Firm,1.234,1.000", '9001,"A, B","1,234.5",3', '9001,"A\nB",1.5,3', '9001,",1.5,3'),
        *("", "ID,Name,Loss,ALAE", "9001,Firm,1,234.5,3", "9001,Firm,1.5", "9001,Firm,inf,3"),
        *(",Total,9e9,9e9", "9001,#1, 12.5 ,(3)", "9001,Firm,$1.5,3"),
    ],
)
def test_an_odd_row_far_down_is_read_as_one_near_the_top_is(tmp_path, monkeypatch, rng, line, end):
    amounts = rng.lognormal(8, 1, (2, 300))
    lines = [f"{i},Firm {i % 7},{a:.2f},{b:.0f}" for i, (a, b) in enumerate(amounts.T)]
    path = tmp_path / "claims.csv"
    path.write_bytes(end.join(["ID,Name,Loss,ALAE", *lines[:250], line, *lines[250:], ""]).encode())
    expected = outcome(path)
    monkeypatch.setattr(delimited, "TOP_ROWS", 100)
    assert outcome(path) == expected


@pytest.mark.parametrize(
    "number",
    [lambda i: f"{2015 + i % 250 / 1e4:.4f}", lambda i: i % 250, lambda i: i + 10**16 * (i > 200)],
)
def test_claim_numbers_are_compared_across_the_whole_file(tmp_path, monkeypatch, number):
    path = tmp_path / "claims.csv"
    path.write_text(
        "ID,Loss,ALAE\n"
        + "".join(f"{number(i + 5) if i else number(1)},{i}.5,7\n" for i in range(300))
    )
    expected = outcome(path)
    monkeypatch.setattr(delimited, "TOP_ROWS", 100)
    assert outcome(path) == expected


def test_a_header_of_numbers_may_be_repeated_far_down(tmp_path, monkeypatch, rng):
    amounts = rng.lognormal(8, 1, (300, 2)).round(2).tolist()
    lines = [f"{a:.2f},{b:.2f}" for a, b in amounts]
    path = tmp_path / "claims.csv"
    path.write_text("\n".join(["2023,2024", *lines[:250], "2023,2024", *lines[250:], "", ""]))
    monkeypatch.setattr(delimited, "TOP_ROWS", 100)
    assert read_claims_file(path, columns=["2023", "2024"]).columns.T.tolist() == amounts


def test_a_long_read_shows_progress(run, tmp_path, monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    path = tmp_path / "[long].csv"
    np.savetxt(path, np.arange(1, 51) ** 1.5)
    assert "Reading" not in run("price", path, "--retention", 100)[1]
    monkeypatch.setattr(progress, "_LARGE", 100)
    assert "Reading [long].csv (0 MB)...\nFitting" in run("price", path, "--retention", 100)[1]
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr("sys.stderr", terminal := Terminal())
    run("price", path, "--retention", 100)
    assert "Reading [long].csv" in terminal.getvalue()
    assert "0:00:0" in terminal.getvalue()
