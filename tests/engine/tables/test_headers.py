import pytest

from cotail.tables.headers import parse_header


@pytest.mark.parametrize(
    ("text", "key", "scale", "is_percent", "currency"),
    [
        (" U/W  Year ", "uwyear", None, False, None),
        ("GNPI (EUR '000)", "gnpi", 1e3, False, "EUR"),
        ("GNPI in TEUR", "gnpi", 1e3, False, "EUR"),
        ("Limit [£m]", "limit", 1e6, False, "GBP"),
        ("Limit USD mio", "limit", 1e6, False, "USD"),
        ("Retention (EUR) @ 100%", "retention", 1, False, "EUR"),
        ("Share %", "share", None, True, None),
        ("Index (2015 = 100)", "index", None, False, None),
        ("Date of loss (dd/mm/yyyy)", "dateofloss", None, False, None),
        ("Priorité", "priorite", None, False, None),
        # These are no units, and must not be dropped.
        ("Limit (annual)", "limitannual", None, False, None),
        ("Class M", "classm", None, False, None),
        ("Over 500 000", "over500000", None, False, None),
        ("Loss (> 1m)", "loss1m", None, False, None),
    ],
)
def test_a_header_is_a_name_and_a_unit(text, key, scale, is_percent, currency):
    header = parse_header(text)
    assert (header.key, header.unit.scale, header.unit.is_percent) == (key, scale, is_percent)
    assert header.unit.currency == currency
