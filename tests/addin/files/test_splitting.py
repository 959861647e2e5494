"""Which mark separates a text file's cells."""

import pytest

from cotail_addin.files.splitting import find_separator


@pytest.mark.parametrize(
    ("text", "separator"),
    [
        ("Layer,Pattern\n5m xs 5m,0;0.2;0.8\n10m xs 10m,0;0;1\n", ","),
        ("Slip\nLayer,Rate,Share\n1 xs 1,1;0.5,1\n2 xs 2,1;1,1\n3 xs 3,0;1,1\n", ","),
        ("Year;Loss\n2020;1,5\n2021;2,5\n", ";"),
        ("Fires, 2020\nYear;Loss\n2020;1,5\n2021;2,5\n", ";"),
        ("Year;Loss, EUR\n2020;1,5\n2021;2,5\n", ";"),
    ],
)
def test_semicolons_may_lie_inside_cells(text, separator):
    assert find_separator(text) == separator
