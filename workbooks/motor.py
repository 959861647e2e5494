"""A simulated motor submission as a broker would send it, for the tutorial. None of it is real."""

import numpy as np
import pandas as pd

from workbooks.reserving import as_reported, closing_ages, noisy_reserves, valued

_PAST, _THRESHOLD, _INFLATION = np.arange(2016, 2026), 500_000, 0.04
_SLIP = """\
Layer,Reinstatements,Our share,Brokerage,Loading
2m xs 1.5m,unlimited free,10%,10%,10%
6.5m xs 3.5m,3 @ 100%,10%,10%,20%
"""
_SLIP_WITH_CLAUSES = """\
Layer,Our share,Brokerage,Loading,Index clause,Index margin,Inflation,Pattern,Discount
2m xs 1.5m,10%,10%,10%,full,,4%,0;5%;15%;20%;20%;15%;10%;10%;5%,2.5%
unlimited xs 3.5m,10%,10%,20%,severe,20%,4%,0;5%;15%;20%;20%;15%;10%;10%;5%,2.5%
"""


def broker_files() -> dict[str, str]:
    """The text of each file, by its name."""
    rng, years = np.random.default_rng(0), np.arange(2016, 2028)
    prices = (1 + _INFLATION) ** (years - 2027.0)
    volumes = 1.03 ** (years - 2027.0)
    year = np.repeat(_PAST, rng.poisson(900 * volumes[: _PAST.size]))
    sizes = 100_000 * (1 + rng.pareto(2.1, year.size))
    closing = closing_ages(sizes / _THRESHOLD, rng)
    incurred = noisy_reserves(sizes * prices[year - 2016], closing, rng).round(-2)
    is_listed, amounts, history = valued(
        as_reported(incurred, closing, _THRESHOLD, rng), year, 2025
    )
    is_open = (year + closing - 1 > 2025)[is_listed]
    paid = np.where(is_open, amounts * rng.uniform(0, 0.6, amounts.size), amounts).round(-2)
    days = pd.to_timedelta(rng.integers(365, size=amounts.size), "D")
    listing = pd.DataFrame(
        {
            "Claim no": history["Claim"],
            "Date of loss": (
                pd.to_datetime(history["Year"].astype(str), format="%Y") + days
            ).dt.strftime("%d-%b-%y"),
            "Status": np.where(is_open, "Open", "Closed"),
            "Paid": paid,
            "Outstanding": amounts - paid,
        }
    )
    listing.loc[len(listing)] = ["Total", "", "", paid.sum(), (amounts - paid).sum()]
    premium = pd.DataFrame({"Year": years, "GNPI (EUR m)": (120 * volumes * prices).round(1)})
    premium = premium.assign(
        Inflation="4%", Threshold="500k", Use=np.where(years == 2026, "no", "yes")
    )
    title = "SIMULATED motor liability: claims over EUR 500k as at 31 December 2025\n\n"
    return {
        "claims.csv": title + _csv(listing),
        "lines.csv": "Column\nPaid + Outstanding\n",
        "premium.csv": premium.to_csv(index=False, lineterminator="\n"),
        "slip.csv": _SLIP,
        "slip_with_clauses.csv": _SLIP_WITH_CLAUSES,
        "triangle.csv": _csv(history),
    }


def _csv(table: pd.DataFrame) -> str:
    return str(table.to_csv(index=False, float_format="%.0f", lineterminator="\n"))
