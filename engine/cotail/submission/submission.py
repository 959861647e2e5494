"""A submission: rating's objects, and the tables of entries that they were made from."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from cotail.errors import CotailError
from cotail.pricing.layer import Layer
from cotail.rating.blend.layer_views import LayerView
from cotail.rating.blend.views import Views
from cotail.rating.exposure.profile import Profile
from cotail.rating.lines import Line
from cotail.rating.record import Record
from cotail.rating.years import Years
from cotail.submission.exposure_curves import curves_of
from cotail.submission.history import history_of
from cotail.submission.history_matching import Developed, apply_history
from cotail.submission.layers import VIEW, is_per_event, layers_of
from cotail.submission.lines import lines_of
from cotail.submission.listing import DATE, LineSource, listing_of
from cotail.submission.profile import profile_of
from cotail.submission.views import check_per_risk, layer_views_of, views_of
from cotail.submission.years import START, YEAR, years_of
from cotail.tables.cells import Context
from cotail.tables.dates import is_split_year
from cotail.tables.entries import Entries
from cotail.tables.faults import Faults

_RECORD_TABLES = "listing", "lines", "years", "history"


@dataclass(frozen=True, eq=False)
class Origin:
    """What the reader saw besides the values. ``notes`` are cautions on the entries, and
    ``left_behind`` those on what lay around them. ``sources`` say where each line stands."""

    context: Context
    currency: str | None
    notes: tuple[str, ...]
    left_behind: tuple[str, ...]
    sources: tuple[LineSource, ...] = ()


@dataclass(frozen=True, eq=False)
class Submission:
    """``layer_views`` has an entry for each layer. ``exposure`` is what rates are on: the treaty
    year's, or the premium of a profile that has no listing."""

    layers: tuple[Layer, ...]
    layer_views: tuple[LayerView | None, ...]
    views: Views
    exposure: float
    tables: Mapping[str, Entries]
    origin: Origin
    optional_record: Record | None = None
    history_notes: tuple[str, ...] = ()

    @classmethod
    def of(cls, tables: Mapping[str, Entries], origin: Origin) -> "Submission":
        """Checks the tables against each other, and raises every fault at once."""
        sources, faults = origin.sources, tables["listing"].faults
        lines, years, layers = terms_of(tables)
        per_event = "layers" in tables and is_per_event(tables["layers"])
        listing = listing_of(tables["listing"], sources, tables["lines"], years, per_event)
        layer_views = layer_views_of(tables["layers"], layers) if layers else ()
        views = views_of(tables, sources, layer_views, _profile(tables, origin))
        _check_inception(tables)
        faults.raise_any()
        assert years is not None
        developed = Developed(listing, years)
        if "history" in tables and (history := history_of(tables["history"], years)):
            developed = apply_history(history, listing, lines, years, tables)
        faults.raise_any()
        key = per_event, *(tables[name].key for name in _RECORD_TABLES if name in tables)
        record = Record(developed.listing, lines, developed.years, per_event, key)
        exposure = years.treaty_exposure
        return cls(layers, layer_views, views, exposure, tables, origin, record, developed.notes)

    @classmethod
    def of_profile(
        cls, tables: Mapping[str, Entries], origin: Origin, faults: Faults
    ) -> "Submission":
        """With no listing. Raises ``faults``, with any more that it finds."""
        profile, layers = _profile(tables, origin), tuple[Layer, ...]()
        if slip := tables.get("layers"):
            layers = layers_of(slip, profile.premium if profile else 1)
            check_per_risk(slip)
            problem = "a View is blended with a listing, and none is given."
            slip.check(slip.given(VIEW), VIEW, problem)
        faults.raise_any()
        assert profile is not None
        return cls(layers, (None,) * len(layers), Views(profile), profile.premium, tables, origin)

    @property
    def record(self) -> Record:
        """For what cannot do without a listing."""
        if self.optional_record is None:
            raise CotailError(
                "This quote is from a profile alone, and has no record. Give a listing."
            )
        return self.optional_record

    @property
    def sources(self) -> tuple[LineSource, ...]:
        return self.origin.sources

    def reread(
        self, sources: tuple[LineSource, ...] = (), **changed: Entries | None
    ) -> "Submission":
        """With other entries in some tables. None takes a table out."""
        faults = Faults()
        tables = {
            name: replace(entries, faults=faults)
            for name, entries in {**self.tables, **changed}.items()
            if entries is not None
        }
        if self.optional_record is None:
            return Submission.of_profile(tables, self.origin, faults)
        return Submission.of(tables, replace(self.origin, sources=sources or self.sources))


def terms_of(
    tables: Mapping[str, Entries],
) -> tuple[tuple[Line, ...], Years | None, tuple[Layer, ...]]:
    """The lines, the years and the layers, from those tables that are given."""
    lines = lines_of(tables["lines"]) if "lines" in tables else ()
    years = years_of(tables["years"]) if "years" in tables else None
    exposure = years.treaty_exposure if years else 1
    return lines, years, layers_of(tables["layers"], exposure) if "layers" in tables else ()


def _profile(tables: Mapping[str, Entries], origin: Origin) -> Profile | None:
    if "profile" not in tables:
        return None
    return profile_of(tables["profile"], curves_of(tables.get("curves")), origin.context.money_unit)


def _check_inception(tables: Mapping[str, Entries]) -> None:
    years = tables["years"]
    split = [cell for cell in years.cells(YEAR) if is_split_year(cell)]
    if split and DATE in tables["listing"].columns and START not in years:
        years.faults.add(
            "years",
            f"years has {split[0]} and listing has dates, so the day on which a year begins is "
            "needed. Give it in a column Start of years.",
        )
