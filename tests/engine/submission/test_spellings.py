"""However the market spells a submission, it gets the same price or a stop."""

import datetime

import numpy as np
import pytest
from pytest import approx

import cotail
from tests.submissions import INDEX, figures, indexed

YEARS, FACTORS = range(2016, 2027), np.array([*[1] * 7, 1.25, 1.6, 2, 1])
GROWTH, RATE_CHANGES = 1.02 ** np.arange(11), np.resize([0.05, -0.02, 0], 11)
PLAIN = indexed(Exposure=5e7 * GROWTH, Development=FACTORS) | {
    "layers": {
        "Retention": [2.5e6, 5e6, 1e7],
        "Limit": [2.5e6, 5e6, np.inf],
        "AAD": [7.5e5, 0, 0],
        "Reinstatements": [3, 2, None],
        "Rate": ["0;0.5;0.5", 1, None],
        "Share": [0.125, 0.25, 1],
        "Costs": 0.1,
    }
}


class Broker:
    """Writes the tables of ``PLAIN`` as rows of cells, with random habits."""

    def __init__(self, seed):
        self._rng = np.random.default_rng(seed)
        self._swap = str.maketrans(*self.pick(("", ""), ("", ""), (",.", ".,"), (",", " ")))

    def pick(self, *options):
        return options[self._rng.integers(len(options))]

    def header(self, *names, unit=""):
        spell = self.pick(
            str, str.upper, str.lower, lambda text: text.replace(" ", "_"), " {}:".format
        )
        return spell(self.pick(*names)) + unit

    def amounts(self, names, values, *, short=True):
        """A column of money, in any unit that its header or its cells can state."""
        unit, scale = self.pick(
            ("", 1), ("", 1), (" (EUR)", 1), (" (EUR m)", 1e6), (" [€000]", 1e3)
        )
        if not short:
            unit, scale = unit * (scale == 1), 1
        spell = self.pick(float, self.text, self.short_text if short and scale == 1 else float)
        cells = [
            self.pick("unlimited", "Unltd") if x == np.inf else spell(x / scale) for x in values
        ]
        return {self.header(*names, unit=unit): cells}

    def text(self, value):
        return f"{value:,.13g}".translate(self._swap)

    def short_text(self, value):
        if value in (0, np.inf):
            return self.pick("Nil", "-") if value == 0 else "unlimited"
        suffix, scale = self.pick(("m", 1e6), (" Mio", 1e6), ("k", 1e3), ("", 1))
        return self.pick("", "EUR ", "€") + self.text(value / scale) + suffix

    def ratios(self, names, values):
        unit, spell = self.pick(
            ("", float), ("", lambda x: f"{self.text(100 * x)}%"), (" (%)", lambda x: 100 * x)
        )
        return {self.header(*names, unit=unit): list(map(spell, values))}

    def table(self, columns):
        order = self._rng.permutation(len(columns))
        rows = [[row[j] for j in order] for row in [list(columns), *zip(*columns.values())]]
        title = [["Property per risk", *[None] * (order.size - 1)], [None] * order.size]
        return self.pick([], title) + rows

    def tables(self):
        listing, line, has_dates = self.listing()
        lines = self.table({self.header("Column"): [line]})
        return {
            "listing": listing,
            "lines": lines,
            "years": self.years(has_dates),
            "layers": self.layers(),
        }

    def year_labels(self, years):
        return list(map(self.pick(int, str, "UY {}".format, lambda y: f"{y}/{y - 1999}"), years))

    def listing(self):
        claims = PLAIN["listing"]
        columns = {self.header("Claim", "Claim No.", "Loss ref"): claims["Claim"].tolist()}
        if has_dates := self.pick(True, False):
            days = self._rng.integers(365, size=len(claims)).tolist()
            dates = [
                datetime.date(y, 4, 1) + datetime.timedelta(d) for y, d in zip(claims["Year"], days)
            ]
            form = self.pick("%d/%m/%Y", "%m/%d/%y", "%d-%b-%y", "%d.%m.%y", "%y-%m-%d", None)
            cells = [date.strftime(form) if form else date for date in dates]
            columns[self.header("Date", "Date of loss", "D.O.L.")] = cells
        else:
            labels = self.pick(self.year_labels(claims["Year"]), (claims["Year"] % 100).tolist())
            columns[self.header("Year", "U/W year", "Underwriting year")] = labels
        paid = (claims["Incurred"] * self._rng.random(len(claims))).round()
        parts = {"Paid": paid, "Outstanding": claims["Incurred"] - paid}
        parts = self.pick(parts, {"Incurred": claims["Incurred"]})
        for name, values in parts.items():
            columns |= self.amounts([name], values, short=False)
        return self.table(columns), " + ".join(parts), has_dates

    def years(self, has_dates):
        columns = {self.header("Year", "UW Year", "Treaty year"): self.year_labels(YEARS)}
        if has_dates:
            start = self.pick("1 April", "01/04/2026", datetime.date(2026, 4, 1))
            columns[self.header("Start", "Inception")] = [*[None] * 10, start]
        levels = np.cumprod(1 + RATE_CHANGES) * INDEX
        nominal = self.amounts(
            ["GNPI", "Premium", "Subject premium"], 5e7 * GROWTH * levels / levels[-1]
        )
        columns |= self.pick(
            self.amounts(["Exposure", "On-level GNPI"], 5e7 * GROWTH),
            nominal | self.ratios(["Rate change"], RATE_CHANGES),
        )
        columns |= self.pick(
            {self.header("Index", "Claims index"): INDEX.tolist()},
            self.ratios(
                ["Inflation", "Claims inflation"], np.append(0, INDEX[1:] / INDEX[:-1] - 1)
            ),
        )
        columns |= self.pick(
            {self.header("Development", "LDF"): FACTORS.tolist()},
            self.ratios(["Developed", "% developed"], 1 / FACTORS),
        )
        columns |= self.amounts(["Threshold", "Reporting threshold"], [1e6] * 11)
        return self.table(columns | self.pick({}, {"Comment": ["actual"] * 11}))

    def layers(self):
        plain = PLAIN["layers"]
        pairs = zip(plain["Limit"], plain["Retention"])
        joint = self.pick(" xs ", " XS ", " x ", " excess of ")
        columns = self.pick(
            {self.header("Layer"): [joint.join(map(self.short_text, pair)) for pair in pairs]},
            self.amounts(["Retention", "Deductible", "Priority"], plain["Retention"])
            | self.amounts(["Limit", "Cover"], plain["Limit"]),
        )
        columns |= self.amounts(["AAD", "Annual aggregate deductible"], plain["AAD"])
        count, rate = (
            self.header("Reinstatements", "Reinst."),
            self.header("Rate", "Reinstatement rate"),
        )
        columns |= self.pick(
            {count: ["1 free, 2 @ 50%", "2 @ 100%", "n/a"]},
            {count: ["one free and two at 50%", "2x100% p.r.a", None]},
            {count: [3, 2, "unlimited"], rate: ["free;50%;50%", "100%", None]},
        )
        columns |= self.ratios(["Share", "Our share", "Signed line"], plain["Share"])
        return self.table(columns | self.ratios(["Costs", "Brokerage"], [0.1] * 3))


@pytest.mark.parametrize("batch", range(3))
def test_the_same_price_or_a_stop(batch):
    wanted, priced = figures(PLAIN), 0
    for seed in range(40 * batch, 40 * (batch + 1)):
        try:
            found = figures(Broker(seed).tables())
        except cotail.CotailError:
            continue
        assert found == approx(wanted, rel=1e-6), seed
        priced += 1
    assert priced >= 30
