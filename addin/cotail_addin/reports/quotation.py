"""A quotation from the worksheet functions, as figures and in an actuary's words."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import cotail
from cotail import CotailError
from cotail.toolkit import Sample
from cotail_addin.files.claims_file import ClaimsFile
from cotail_addin.functions import FUNCTIONS
from cotail_addin.reports import words
from cotail_addin.reports.account import account_figures, account_in_words
from cotail_addin.reports.words import amount


@dataclass(frozen=True)
class Treaty:
    retention: float
    limit: float | None = None
    frequency: float | None = None
    weights: Sequence[float] | None = None
    k: Sequence[float] | None = None
    reinstatements: float | None = None
    rate: float = 0
    aad: float = 0
    loading: float = 0
    margins: str = "auto"
    level: float = 0.95

    def __post_init__(self) -> None:
        if not all(
            math.isfinite(value) for value in vars(self).values() if isinstance(value, float)
        ):
            raise CotailError("Every amount and rate must be a finite number.")
        annual = self.reinstatements is not None or self.rate or self.aad or self.loading
        if annual and None in (self.limit, self.frequency):
            raise CotailError(
                "--reinstatements, --rate, --aad and --loading need --limit and --frequency."
            )


def quote(claims: ClaimsFile, treaty: Treaty) -> dict[str, Any]:
    """Each section is keyed by its function's ``show`` labels."""
    sections = {"failure_probability": "FAILPROB"}
    if treaty.limit is not None:
        sections["layer_loss"] = "LAYER_LOSS"
        if treaty.frequency is not None:
            sections["layer_price"] = "LAYER_PRICE"
    quotation: dict[str, Any] = {"version": cotail.__version__, "columns": claims.names}
    cautions = list(claims.notes)
    data = Sample(claims.columns.T)
    for section, name in sections.items():
        function = FUNCTIONS[name]
        terms = {
            a.name: getattr(treaty, a.name) for a in function.arguments if hasattr(treaty, a.name)
        }
        table: Any = function.evaluate(data, show="all", **terms)
        notes = [value for label, value in table if label == "notes" and value != "none"]
        quotation[section] = dict(table) | {"notes": " ".join([*claims.notes, *notes]) or "none"}
        cautions += [note for note in notes if note not in " ".join(cautions)]
    return quotation | account_figures(claims) | {"notes": cautions}


def in_words(quotation: dict[str, Any], treaty: Treaty, claims: ClaimsFile) -> str:
    level = f"{treaty.level * 100:g}% interval"
    blocks = [_probability_block(quotation, treaty, level)]
    if layer := quotation.get("layer_loss"):
        rows = {
            "Expected loss": amount(layer["estimate"]),
            level: f"{amount(layer['lower'])} to {amount(layer['upper'])}",
            "Burning cost": amount(layer["burning_cost"]),
            "Chance of exhaustion": f"{layer['exhaust_prob']:.2e}",
        }
        blocks.append(
            _block(f"Layer {treaty.limit:,.10g} xs {treaty.retention:,.10g}, per claim", rows)
        )
    if price := quotation.get("layer_price"):
        rows = {
            "Premium": amount(price["premium"]),
            level: f"{amount(price['lower'])} to {amount(price['upper'])}",
            "Rate on line": f"{price['rate_on_line']:.2%}",
            "Expected loss": amount(price["expected_loss"]),
            "Burning cost": amount(price["burning_cost"]),
            "Standard deviation": amount(price["sd"]),
            "Reinstatement premium": amount(price["reinstatement_premium"]),
            "1-in-200 year loss": amount(price["loss_1_in_200"]),
        }
        blocks.append(_block(f"Annual treaty, at {treaty.frequency:,.10g} claims a year", rows))
    return "\n\n".join([*blocks, account_in_words(claims), words.cautions(quotation["notes"])])


def _probability_block(quotation: dict[str, Any], treaty: Treaty, level: str) -> str:
    chance, names = quotation["failure_probability"], quotation["columns"]
    rows = {
        "Estimate": f"{chance['estimate']:.2e}",
        level: f"{chance['lower']:.2e} to {chance['upper']:.2e}",
    }
    if chance["return_period"] != "n/a":
        rows["Estimate"] += f"  (1 claim in {amount(chance['return_period'])})"
    if treaty.frequency is not None:
        rows["Such claims a year"] = f"{treaty.frequency * chance['estimate']:.3g}"
    rows["The record alone"] = (
        f"{round(chance['empirical'] * chance['n']):,} of {chance['n']:,.0f} claims, "
        f"{chance['empirical']:.2e} ({chance['empirical_lower']:.2e} to "
        f"{chance['empirical_upper']:.2e})"
    )
    for j, name in enumerate(names, 1):
        gamma, k = chance[f"gamma{j}"], chance[f"k{j}"]
        about = "about " * (treaty.margins.lower() == "auto" and not treaty.k)
        rows[f"Tail of {name}"] = (
            f"gamma {gamma:.2f}, from {about}the largest {k:,.0f} claims" if k else "no claims"
        )
    weights = treaty.weights or [1] * len(names)
    loss = " + ".join(f"{w:g} x {name}" if w != 1 else name for w, name in zip(weights, names))
    return _block(f"Probability that a claim has {loss} above {treaty.retention:,.10g}", rows)


def _block(title: str, rows: dict[str, str]) -> str:
    return "\n".join([title, *(f"  {label:<22} {value}" for label, value in rows.items())])
