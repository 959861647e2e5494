"""A quote as it is printed. A column or a table that would say nothing is left out."""

import math
import textwrap
from collections.abc import Callable, Iterable, Mapping, Sequence

import numpy as np

from cotail.quote import Layer, Quote, with_sum
from cotail.submission import reinstatements_in_words
from cotail.toolkit import Array, floats, plain_number, short_amount
from cotail_addin.reports import words
from cotail_addin.reports.quote.heading import Heading, rate_title
from cotail_addin.reports.words import amount, percent

Columns = dict[str, Sequence[str]]
_NIL = "-"


def quote_in_words(quote: Quote, heading: Heading) -> str:
    cautions = words.cautions(list(map(str, quote.cautions)))
    blocks = [
        _title(heading),
        *_Tables(quote, heading.level).blocks(),
        _paragraphs("Assumptions", quote.assumptions.items()),
        _paragraphs(
            "What was left out", [(e.table, e.text) for e in quote.account if not e.is_routine]
        ),
        cautions,
    ]
    return "\n\n".join(filter(None, blocks))


class _Tables:
    """Each column has a cell for each layer and then, if there are several, for the programme."""

    def __init__(self, quote: Quote, level: float) -> None:
        self._quote = quote
        self._level = level
        self._layers = quote.layers
        self._figures = quote.figures(level)
        self._shares = floats([layer.share for layer in self._layers])
        self.names = [layer.name or self._cover(layer) for layer in self._layers]
        if len(self._layers) > 1:
            self.names.append("Programme")

    def blocks(self) -> list[str]:
        risk_title = "The fit against the record" if self._quote.record else "Risk"
        tables = {
            "Price at 100%": self._by_layer(self.prices()),
            "Terms": self._by_layer(self.terms()),
            "At our share": self._by_layer(self.at_our_share()),
            "From expected loss to premium, at 100%": self._by_layer(self.steps()),
            f"{risk_title}, at 100%": self._by_layer(self.risk()),
            "What each clause adds, at our share": self.clauses(),
            "Expected loss by view, at 100%": self._by_layer(self.by_view()),
            "Expected loss before aggregate terms, at 100%": self._by_layer(self.by_method()),
            "Expected loss by line, at 100%": self._by_layer(self.by_line()),
            "As-if recoveries at 100%, before aggregate terms": self.years(),
            "Development of open claims, by the history": self.development(),
        }
        return [_block(title, columns) for title, columns in tables.items() if columns]

    def clauses(self) -> Columns:
        found = self._quote.clause_values
        names = dict(zip((layer.title for layer in self._layers), self.names))
        titles = {"expected_loss": "Expected loss", "premium": "Premium"}
        if "Swing" in found["clause"]:
            titles["expected_premium"] = "Expected premium"
        rows = zip(found["layer"], found["clause"], found["terms"])
        if not (described := [f"{names[layer]}. {name}: {terms}" for layer, name, terms in rows]):
            return {}
        worth = {title: _amounts(np.round(found[label], 6) + 0) for label, title in titles.items()}
        return {"Clause": described, **worth}

    def terms(self) -> Columns:
        describers: dict[str, Callable[[Layer], str | None]] = {
            "Cover": lambda layer: layer.name and self._cover(layer),
            "Expenses": lambda layer: layer.expenses.value if self._quote.has_expenses else None,
            "AAD": lambda layer: self._if_finite(layer.as_written.terms.aad),
            "AAL": lambda layer: self._if_finite(layer.as_written.terms.aal),
            "Reinstatements": _reinstatements,
        }
        columns = {
            title: list(map(describe, self._layers)) for title, describe in describers.items()
        }
        return {title: [c or _NIL for c in cells] for title, cells in columns.items() if any(cells)}

    def prices(self) -> Columns:
        premiums = self._at_100("premium")
        limits = with_sum([layer.as_written.terms.limit for layer in self._layers])
        columns = {"Premium": _amounts(premiums), **self._interval_at_100("lower", "upper")}
        if rate := rate_title(self._quote):
            columns[rate[0]] = list(map(percent if rate[1] else amount, self._figure("slip_rate")))
        if np.isfinite(limits).any():
            on_line = premiums / np.where(np.isfinite(limits), limits, np.nan)
            columns["Rate on line"] = list(map(percent, on_line))
        if any(layer.premium_rule.swing for layer in self._layers):
            columns["Expected under the slip"] = _amounts(self._at_100("expected_premium"))
        quoted = floats([layer.premium_rule.quoted or np.nan for layer in self._layers])
        if np.isfinite(quoted).any():
            ratios = self._at_100("expected_loss") / self._at_100("expected_premium")
            columns["Quoted"] = _amounts(with_sum(quoted))
            columns["Loss ratio"] = [
                percent(ratio, 1) if np.isfinite(premium) else "n/a"
                for ratio, premium in zip(ratios, with_sum(quoted))
            ]
        return columns

    def at_our_share(self) -> Columns:
        if (self._shares == 1).all():
            return {}
        return {
            "Share": [f"{plain_number(100 * share, 6)}%" for share in self._shares],
            "Premium": _amounts(self._figure("premium")),
            **self._interval("lower", "upper", 1),
            "Expected loss": _amounts(self._figure("expected_loss")),
            "1-in-200 year": _amounts(self._figure("loss_1_in_200")),
        }

    def steps(self) -> Columns:
        (first, expected), *later = self._quote.steps.items()
        columns: Columns = {}
        for title, step in later:
            if step.any():
                amounts = self._quote.at_100(step)
                sign, shown = ("-", np.abs(amounts)) if (step <= 0).all() else ("+", amounts)
                columns[f"{sign} {title}"] = _amounts(shown)
        if not columns:
            return {}
        start = self._quote.at_100(expected)
        premiums = self._at_100("premium")
        return {first: _amounts(start), **columns, "= Premium": _amounts(premiums)}

    def risk(self) -> Columns:
        columns = {
            "Expected loss": _amounts(self._at_100("expected_loss")),
            **self._interval_at_100("expected_loss_lower", "expected_loss_upper"),
        }
        if "burning_cost" in self._figures:
            columns["Burning cost"] = _amounts(self._at_100("burning_cost"))
        columns["Claims a year"] = [
            plain_number(round(x, 9)) for x in self._figure("claims_in_layer")
        ]
        if (self._shares == 1).all():
            columns["1-in-200 year"] = _amounts(self._figure("loss_1_in_200"))
        return columns

    def development(self) -> Columns:
        if not (self._quote.record and self._quote.record.years.triangle):
            return {}
        found = self._quote.development()
        return {
            "Year": [f"{year:.0f}" for year in found["year"]],
            "Mean factor": [f"{factor:.3f}" for factor in found["factor"]],
            "SD of its log": [f"{sd:.3f}" for sd in found["sd"]],
            "Claims reported": [percent(share, 0) for share in found["reported"]],
        }

    def by_view(self) -> Columns:
        if not (self._quote.record and self._quote.views):
            return {}
        titles = {
            "experience_loss": "Experience",
            "exposure_loss": "Exposure",
            "expected_loss": "Blend",
        }
        losses = {title: self._at_100(label) for label, title in titles.items()}
        columns: Columns = {
            title: _amounts(loss) for title, loss in losses.items() if np.isfinite(loss).any()
        }
        return columns | {
            "Credibility": [percent(share, 0) for share in self._figure("credibility")]
        }

    def by_method(self) -> Columns:
        if not (self._quote.record and self._quote.record.years.triangle):
            return {}
        titles = {"loss_before_terms": "As priced", "additive_loss": "Additive method"}
        return {title: _amounts(self._at_100(label)) for label, title in titles.items()}

    def by_line(self) -> Columns:
        lines = self._quote.record.lines if self._quote.record else ()
        return {
            line.name: _amounts(self._at_100(f"line{number}"))
            for number, line in enumerate(lines if len(lines) > 1 else (), 1)
        }

    def years(self) -> Columns:
        if self._quote.record is None:
            return {}
        years = self._quote.as_if_years()
        columns: Columns = {
            "Year": [f"{year:.0f}" for year in years["year"]],
            "Events" if self._quote.record.per_event else "Claims": _amounts(years["claims"]),
            "Exposure": _amounts(years["exposure"]),
        }
        for number, (name, share) in enumerate(zip(self.names, self._shares), 1):
            title = (
                name if self.names.count(name) == 1 and name not in columns else f"Layer {number}"
            )
            columns[title] = _amounts(years[f"layer{number}"] / share)
        return columns

    def _by_layer(self, columns: Columns) -> Columns:
        return {"Layer": self.names, **columns} if columns else {}

    def _cover(self, layer: Layer) -> str:
        limit = self._if_finite(layer.as_written.terms.limit) or "unlimited"
        return f"{limit} xs {self._if_finite(layer.as_written.retention) or 0}"

    def _if_finite(self, value: float) -> str | None:
        return short_amount(value, self._quote.money_unit) if 0 < value < math.inf else None

    def _figure(self, label: str) -> Array:
        return self._figures[label]()

    def _at_100(self, label: str) -> Array:
        return self._quote.at_100(self._figure(label))

    def _interval_at_100(self, lower: str, upper: str) -> Columns:
        """The programme's is known only if the layers have one share."""
        shares = np.append(self._shares, self._shares[0])
        rows = None if np.ptp(shares) == 0 else -1
        return {
            title: cells[:rows] for title, cells in self._interval(lower, upper, shares).items()
        }

    def _interval(self, lower: str, upper: str, shares: Array | float) -> Columns:
        if lower not in self._figures:
            return {}
        ends = (self._figure(label) / shares for label in (lower, upper))
        return dict(
            zip(
                (f"{plain_number(100 * self._level, 6)}% from", "to"),
                zip(*map(words.bounds, *ends)),
            )
        )


def _amounts(values: Iterable[float]) -> list[str]:
    return list(map(amount, values))


def _reinstatements(layer: Layer) -> str | None:
    terms = layer.terms
    return (
        None
        if terms.limit == math.inf
        else reinstatements_in_words(terms.reinstatements, terms.rates)
    )


def _title(heading: Heading) -> str:
    whose = f"{heading.cedant}: quote" if heading.cedant else "Quote"
    return (
        f"{whose} "
        + (f"for {heading.period}" if heading.period else "from a risk profile")
        + (f", in {heading.currency}" if heading.currency else "")
    )


def _block(title: str, columns: Mapping[str, Sequence[str]]) -> str:
    """The first column sets the rows. One that has nothing else in it is left out."""
    first, *others = columns.values()
    rows = [
        [name, *(cells[i] if i < len(cells) else "" for cells in others)]
        for i, name in enumerate(first)
    ]
    return f"{title}\n{words.columns([list(columns), *(row for row in rows if any(row[1:]))])}"


def _paragraphs(title: str, texts: Iterable[tuple[str, str]]) -> str:
    """Each after its topic. With none, there is no title either."""
    lines = [
        textwrap.fill(text, 92, initial_indent=f"  {topic:<15}", subsequent_indent=" " * 17)
        for topic, text in texts
    ]
    return "\n".join([title, *lines]) if lines else ""
