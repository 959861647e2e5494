"""A simulated casualty submission, whose true cost is known. None of it is real data."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from cotail.numerics import Array, floats
from workbooks.reserving import as_reported, closing_ages, noisy_reserves, valued

TREATY_YEAR, THRESHOLD = 2027, 150_000
PAST = np.arange(2016, 2026)
_REPORTED = np.array([1, 1, 1, 1, 1, 0.98, 0.95, 0.85, 0.7, 0.5])
_LIMITS, _LIMIT_SHARES = np.array([1e6, 2e6, 5e6]), np.array([0.4, 0.4, 0.2])
_GROWTH = 1.06
_CORRELATION, _DEGREES = 0.6, 6  # of the t copula between loss and expenses
_CLAIMS_PER_PREMIUM = 2e-5


@dataclass(frozen=True)
class Casualty:
    """``premium`` is the treaty year's. Losses are ``lognormal`` or ``Lomax``."""

    premium: float = 60e6
    inflation: float = 0.06
    severity: str = "lognormal"

    @property
    def frequency(self) -> float:
        """Of all the treaty year's claims, listed or not."""
        return _CLAIMS_PER_PREMIUM * self.premium

    def claims(self, count: int, rng: np.random.Generator) -> tuple[Array, Array, Array]:
        """Losses before their limits and expenses, in the treaty year's money; and limits."""
        first, other = rng.standard_normal((2, count))
        scores = np.array([first, _CORRELATION * first + np.sqrt(1 - _CORRELATION**2) * other])
        tails = special.stdtr(_DEGREES, scores / np.sqrt(rng.chisquare(_DEGREES, count) / _DEGREES))
        if self.severity == "lognormal":
            losses = 30_000 * np.exp(-1.4 * special.ndtri(tails[0]))
        else:
            losses = 65_000 * (tails[0] ** -0.55 - 1)
        expenses = 12_000 * np.exp(-1.2 * special.ndtri(tails[1]))
        return floats(losses), floats(expenses), rng.choice(_LIMITS, count, p=_LIMIT_SHARES)

    def tables(self, rng: np.random.Generator) -> dict[str, pd.DataFrame]:
        """``listing``, ``lines`` and ``years``. The threshold and the limits never move."""
        ages = TREATY_YEAR - np.append(PAST, TREATY_YEAR)
        exposures, prices = self.premium / _GROWTH**ages, (1 + self.inflation) ** -floats(ages)
        counts = rng.poisson(_CLAIMS_PER_PREMIUM * exposures[:-1] * _REPORTED)
        year = np.repeat(np.arange(PAST.size), counts)
        losses, expenses, limits = self.claims(year.size, rng)
        starts = pd.to_datetime(PAST[year].astype(str), format="%Y")
        listing = pd.DataFrame(
            {
                "Date": starts + pd.to_timedelta(rng.integers(365, size=year.size), "D"),
                "Indemnity": np.minimum(losses * prices[year], limits).round(),
                "Expenses": (expenses * prices[year]).round(),
                "Policy limit": limits,
            }
        )
        listing = listing[listing["Indemnity"] >= THRESHOLD].sort_values("Date", kind="stable")
        listing.insert(0, "Claim", [f"SIM-{number:04}" for number in range(1, len(listing) + 1)])
        lines = {
            "Column": ["Indemnity", "Expenses"],
            "Role": ["loss", "expense"],
            "Limit column": ["Policy limit", None],
        }
        years = {
            "Year": TREATY_YEAR - ages,
            "Exposure": exposures,
            "Index": 100 * prices / prices[0],
            "Threshold": THRESHOLD,
            "Reported": np.append(_REPORTED, 1),
        }
        return {"listing": listing, "lines": pd.DataFrame(lines), "years": pd.DataFrame(years)}

    def tables_with_history(self, rng: np.random.Generator) -> dict[str, pd.DataFrame]:
        """The same, but claims are notified late and their reserves move, as ``history`` shows."""
        tables = self.tables(rng)
        past = tables["years"].iloc[:-1]
        year = np.repeat(PAST, rng.poisson(_CLAIMS_PER_PREMIUM * past["Exposure"]))
        prices = (1 + self.inflation) ** floats(year - TREATY_YEAR)
        losses, expenses, limits = self.claims(year.size, rng)
        closing = closing_ages(losses / THRESHOLD, rng)
        incurred = np.minimum(noisy_reserves(losses * prices, closing, rng), limits[:, None])
        reported = as_reported(incurred.round(), closing, THRESHOLD, rng)
        is_listed, amounts, history = valued(reported, year, PAST[-1])
        listing = history[["Claim", "Year"]].assign(
            Status=np.where(year + closing - 1 > PAST[-1], "open", "closed")[is_listed],
            Indemnity=amounts,
            Expenses=(expenses * prices).round()[is_listed],
        )
        listing["Policy limit"] = limits[is_listed]
        years = tables["years"].drop(columns="Reported")
        return tables | {"listing": listing, "years": years, "history": history}
