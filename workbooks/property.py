"""A simulated property submission, whose true cost is known. None of it is real data."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from cotail.numerics import Array, floats

TREATY_YEAR, THRESHOLD = 2027, 500_000
PAST = np.arange(2016, 2026)
_GROWTH = 1.03  # of the book, beyond inflation
_CLAIMS_PER_PREMIUM = 1e-5 / 8
_SMALLEST_RISK, _MEDIAN_RISK, _LARGEST_RISK, _LOG_SD = 5e5, 2e6, 1e8, 1.5


@dataclass(frozen=True)
class Property:
    """``premium`` is the treaty year's. Among claims, sums insured are lognormal, cut off at the
    smallest and largest risks.

    A claim's share of its sum insured is ``lognormal``, whatever the risk, or follows the
    ``Swiss Re`` curves, from c = 2 on the smallest risks to c = 4 on the largest.
    """

    premium: float = 60e6
    inflation: float = 0.04
    damage: str = "Swiss Re"

    @property
    def frequency(self) -> float:
        """Of all the treaty year's claims, listed or not."""
        return _CLAIMS_PER_PREMIUM * self.premium

    def claims(self, count: int, rng: np.random.Generator) -> tuple[Array, Array]:
        """Losses and their sums insured, in the treaty year's money."""
        ends = np.log([_SMALLEST_RISK, _LARGEST_RISK])
        low, high = special.ndtr((ends - np.log(_MEDIAN_RISK)) / _LOG_SD)
        sums_insured = _MEDIAN_RISK * np.exp(_LOG_SD * special.ndtri(rng.uniform(low, high, count)))
        if self.damage == "lognormal":
            shares = np.minimum(rng.lognormal(np.log(0.04), 1.4, count), 1)
        else:
            shares = swiss_re_shares(np.interp(np.log(sums_insured), ends, [2, 4]), rng)
        return floats(shares * sums_insured), floats(sums_insured)

    def profile(self) -> pd.DataFrame:
        """The book in bands, as its underwriter might guess: the curves are a little too steep, and
        the loss ratio a little too low."""
        losses, sums_insured = self.claims(1_000_000, np.random.default_rng(0))
        edges = np.array([_SMALLEST_RISK, 2e6, 5e6, 1e7, 2.5e7, 5e7, _LARGEST_RISK])
        band = edges[1:-1].searchsorted(sums_insured)
        premiums = self.premium * np.bincount(band, losses) / losses.sum()
        loss_ratio = self.frequency * losses.mean() / self.premium
        bands = {"From": edges[:-1], "To": edges[1:], "Premium": premiums.round(-4)}
        curves = [2.5, 3, 3, 3.5, 4, 4]
        return pd.DataFrame(bands | {"Loss ratio": round(0.9 * loss_ratio, 2), "Curve": curves})

    def tables(self, rng: np.random.Generator) -> dict[str, pd.DataFrame]:
        """``listing``, ``lines`` and ``years``. Sums insured and premium follow the index."""
        ages = TREATY_YEAR - np.append(PAST, TREATY_YEAR)
        exposures, prices = self.premium / _GROWTH**ages, (1 + self.inflation) ** -floats(ages)
        year = np.repeat(np.arange(PAST.size), rng.poisson(_CLAIMS_PER_PREMIUM * exposures[:-1]))
        losses, sums_insured = (each * prices[year] for each in self.claims(year.size, rng))
        listing = pd.DataFrame(
            {"Year": PAST[year], "Incurred": losses.round(), "Sum insured": sums_insured.round()}
        )
        listing = listing[listing["Incurred"] >= THRESHOLD]
        listing.insert(0, "Claim", [f"SIM-{number:04}" for number in range(1, len(listing) + 1)])
        lines = {"Column": ["Incurred"], "Limit column": "Sum insured", "Future limits": "indexed"}
        years = {
            "Year": TREATY_YEAR - ages,
            "GNPI": exposures * prices,
            "Index": 100 * prices / prices[0],
            "Threshold": THRESHOLD,
        }
        return {"listing": listing, "lines": pd.DataFrame(lines), "years": pd.DataFrame(years)}


def swiss_re_shares(c: Array, rng: np.random.Generator) -> Array:
    """Bernegger's MBBEFD law: P(share > x) = (1 − b) / ((g − 1) b^(1 − x) + 1 − gb) below 1."""
    b, g = np.exp(3.1 - 0.15 * c * (1 + c)), np.exp(c * (0.78 + 0.12 * c))
    chances = np.maximum(rng.random(c.size), 1 / g)
    partial = 1 - np.log(((1 - b) / chances - 1 + g * b) / (g - 1)) / np.log(b)
    return floats(np.where(chances > 1 / g, partial, 1))
