"""Whatever views are given, the result is one law."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import cotail
from tests.submissions import clean, figures, indexed, pareto_claims, quote, with_columns
from workbooks.casualty import Casualty

TOWER = {"Retention": [2e6, 5e6, 15e6], "Limit": [3e6, 1e7, 2.5e7]}
PROFILE = {
    "Size": [3e6, 1e7, 6e7],
    "Premium": [2.5e7, 1.5e7, 1e7],
    "Loss ratio": 0.3,
    "Curve": [3, 3, 4],
}
SHORT = clean(listing=pareto_claims(4), layers=TOWER)


def alpha(value, sd, above=2e6):
    return with_columns(SHORT, "lines", Alpha=value, Alpha_above=above, Alpha_SD=sd)


def random_views(seed):
    rng = np.random.default_rng(seed)
    claims = pareto_claims(5, rng.uniform(1.2, 2.2))
    tables = clean(listing=claims.head([50, 50, 50, 50, 5, 0][seed]), layers=TOWER)
    if seed in (0, 3):
        tables = with_columns(
            tables, "lines", Alpha=rng.uniform(1, 2), Alpha_above=2e6, Alpha_SD=0.2
        )
    if seed in (1, 3):
        tables = with_columns(tables, "layers", View=[None, rng.uniform(1e6, 3e6), None])
    loss_ratio = rng.uniform(0.2, 0.5) * (len(tables["listing"]) + 2) / 50
    return tables | ({"profile": PROFILE | {"Loss ratio": loss_ratio}} if seed >= 2 else {})


@pytest.mark.parametrize("seed", range(6))
def test_one_law(seed):
    tables = random_views(seed)
    more = pd.DataFrame({"Retention": [2e6, 3e6], "Limit": [3.8e7, 1]})
    longer = quote(tables, layers=pd.concat([tables["layers"], more]))
    prices = longer.prices(full=True)
    *tower, whole, thin = prices["expected_loss"].iloc[:-1]
    assert tower == approx(figures(tables, "expected_loss"), rel=1e-9)
    assert sum(tower) == approx(whole, rel=1e-6)
    assert longer.curve([3e6])["claims_a_year"].iloc[0] == approx(thin, rel=1e-3)
    years = longer.simulate(20_000)
    for number, wanted in enumerate(tower, 1):
        assert years[f"layer{number}"].mean() == approx(
            wanted, abs=4 * years[f"layer{number}"].sem()
        )
    assert (prices["lower"] < prices["premium"]).all()
    assert (prices["premium"] < prices["upper"]).all()
    assert prices["credibility"].between(0, 1).all()


@pytest.mark.parametrize(
    "tables",
    [
        alpha(1.1, 1e9),
        with_columns(SHORT, "layers", View=[9e6, None, 1e4], View_CV=[1e9, None, 1e9]),
        with_columns(SHORT, "layers", View_CV=1e9) | {"profile": PROFILE},
    ],
)
def test_a_view_of_vast_uncertainty_changes_nothing(tables):
    found, wanted = quote(tables).prices(full=True), quote(SHORT).prices()
    for label in ("expected_loss", "upper"):
        assert found[label].tolist() == approx(wanted[label].tolist(), rel=1e-3)
    assert found["credibility"].tolist() == approx([1] * 4, abs=0.02)


def test_an_imposed_alpha_is_a_pareto_tail():
    above, *others = quote(alpha(1.2, 0)).curve([2e6, 8e6, 4e7])["claims_a_year"]
    assert others == approx([above * 4**-1.2, above * 20**-1.2], rel=0.02)
    assert above == approx(quote(SHORT).curve([2e6])["claims_a_year"].iloc[0], rel=0.02)


def test_a_view_of_alpha_is_near_the_conjugate_posterior():
    claims = pareto_claims(3, 2)
    tables = with_columns(clean(listing=claims), "lines", Alpha=1.3, Alpha_above=1e6, Alpha_SD=0.25)
    shape, rate = (1.3 / 0.25) ** 2 + 30, 1.3 / 0.25**2 + np.log(claims["Incurred"] / 1e6).sum()
    low, high = quote(tables).curve([1.5e6, 6e6])["claims_a_year"]
    assert np.log(low / high) / np.log(4) == approx(shape / rate, rel=0.1)


def test_a_sure_view_of_a_layer_is_its_price_and_moves_its_neighbours():
    own = figures(SHORT)
    found = figures(
        with_columns(SHORT, "layers", View=[None, 2 * own[1], None], View_CV=[None, 0, None])
    )
    assert found[1] == approx(2 * own[1], rel=2e-3)
    assert own[0] < found[0] < 2 * own[0]
    assert found[2] > 2 * own[2]


def test_the_listing_counts_for_more_lower_down_and_with_more_claims():
    def blend(per_year):
        profile = PROFILE | {"Loss ratio": 0.07 * per_year}
        return quote(SHORT, listing=pareto_claims(per_year), profile=profile).prices(full=True)

    short, long = blend(3), blend(40)
    assert short["credibility"].iloc[0] > 2 * short["credibility"].iloc[2]
    assert long["credibility"].iloc[0] > 1.5 * short["credibility"].iloc[0]
    assert long["expected_loss"].iloc[0] == approx(long["experience_loss"].iloc[0], rel=0.15)
    alone = cotail.quote_submission(None, None, None, TOWER, profile=PROFILE | {"Loss ratio": 0.21})
    assert short["exposure_loss"].tolist() == approx(alone.prices()["expected_loss"].tolist())


@pytest.mark.parametrize(
    ("tables", "caution"),
    [
        (
            clean(layers=TOWER) | {"profile": PROFILE | {"Loss ratio": 0.05}},
            "contradicts the profile",
        ),
        (
            with_columns(clean(layers=TOWER), "layers", View=[1e6, None, None]),
            "contradicts the View",
        ),
        (
            with_columns(clean(layers=TOWER), "lines", Alpha=4, Alpha_above=1e6, Alpha_SD=0.4),
            "contradicts Alpha",
        ),
    ],
)
def test_a_contradicted_view_gives_way(tables, caution):
    found = quote(tables)
    assert caution in " ".join(found.cautions)
    first = found.prices(full=True).iloc[0]
    assert first["expected_loss"] == approx(first["experience_loss"], rel=0.3)


def test_future_policy_limits_are_the_profile_s():
    tables = Casualty(1e8, inflation=0).tables(np.random.default_rng(0))
    tables["layers"] = {"Layer": ["500k xs 500k", "1m xs 1m", "3m xs 2m"], "Expenses": "excluded"}
    profile = {"Policy limit": ["1m", "2m"], "Premium": [1e7, 9e7], "Loss ratio": 1.5}
    found = quote(tables, profile=profile | {"Curve": "lognormal 10.309;1.4"}).prices(full=True)
    low, middle, top = (found["expected_loss"] / found["experience_loss"]).iloc[:3]
    assert (low, middle, top) == approx((1, 0.9 / 0.6, 0), abs=0.2)
    assert top == 0


@pytest.mark.parametrize(
    ("changes", "caution"),
    [
        (
            {"Premium": [2e7, 5e6, 2e6], "Loss ratio": 0.5},
            "profile's premium: it totals 27,000,000",
        ),
        ({"Size": [2e6, 3e6, 5e6]}, "Check the profile's sizes"),
        ({"Size": [3, 10, 60]}, "The profile was not used"),
    ],
)
def test_a_profile_that_does_not_suit_the_listing(changes, caution):
    found = quote(SHORT, profile=PROFILE | changes)
    assert caution in " ".join(found.cautions)
    assert (found.prices()["premium"] > 0).all()


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        (with_columns(SHORT, "lines", Alpha=1.5), "column Alpha above: an Alpha needs this"),
        (with_columns(SHORT, "lines", Alpha_SD=0.1), "the line has no Alpha"),
        (with_columns(SHORT, "layers", View_CV=0.2), "no View, and no profile"),
        (with_columns(SHORT, "layers", View_CV=[0.2, 0.3, 0.2]) | {"profile": PROFILE}, "only one"),
        (with_columns(SHORT, "layers", Per="event") | {"profile": PROFILE}, "not events"),
        (
            with_columns(with_columns(SHORT, "lines", Cap=9e6), "layers", View=1e6),
            "cannot be blended",
        ),
        (SHORT | {"curves": {"Share": [1], "A": [1]}}, "curves serves a profile"),
    ],
)
def test_views_that_cannot_be_used_stop(tables, message):
    with pytest.raises(cotail.CotailError, match=message):
        quote(tables).prices()


def test_claims_beyond_a_profile_are_priced_from_the_listing():
    """The profile's last claims fade out at 10m, which must not take the listing's with them."""
    tables = clean(layers={"Layer": ["10m xs 10m"]})
    profile = {"From": [0], "To": [1e7], "Premium": 1e8, "Loss ratio": 0.6, "Curve": 3}
    (blended,), (alone,) = (figures(tables, profile=own) for own in (profile, None))
    assert blended == approx(alone, rel=0.35)


@pytest.mark.parametrize(
    "tables", [clean(), with_columns(clean(), "years", Threshold=0), indexed()]
)
def test_an_alpha_from_below_the_claims_starts_where_they_do(tables):
    """The claims are Pareto above 1m with an alpha of 1.6: 20 a year, or 40 if they are indexed."""
    yearly = 40e6 if "Index" in tables["years"] else 20e6
    viewed = with_columns(tables, "lines", Alpha=1.6, Alpha_above=2.5e5, Alpha_SD=0)
    starts, ends = np.array([2, 5, 15]), np.array([5, 15, 40])
    truth = yearly * (starts**-0.6 - ends**-0.6) / 0.6
    assert figures(viewed, layers=TOWER) == approx(truth, rel=0.05)


def test_views_that_no_curve_can_give_are_cautioned():
    layers = {"Retention": [2e6, 5e6], "Limit": 3e6, "View": [1e6, 2e6], "View CV": 0}
    assert "could not be imposed" in " ".join(quote(SHORT, layers=layers).cautions)


def test_a_view_is_imposed_on_an_imposed_profile():
    tables = with_columns(SHORT, "layers", View=[None, 5e6, None], View_CV=0)
    assert figures(tables, profile=PROFILE)[1] == approx(5e6, rel=1e-5)


def test_a_view_belongs_to_its_own_row():
    layers = {"Layer": "3m xs 2m", "Share": [1, 0.5], "View": [3e6, 4e6]}
    assert figures(SHORT, "exposure_loss", layers=layers) == approx([3e6, 2e6])


def test_expenses_follow_a_layer_s_view():
    claims = pareto_claims(4)
    lines = {"Column": ["Incurred", "ALAE"], "Role": ["loss", "expense"]}
    layers = {"Layer": "3m xs 2m", "Expenses": ["excluded", "pro rata"], "View": [8e6, None]}
    listing = claims.assign(ALAE=0.2 * claims["Incurred"])
    excluded, pro_rata = figures(SHORT, listing=listing, lines=lines, layers=layers)
    assert pro_rata == approx(1.2 * excluded, rel=0.01)


def test_an_alpha_for_expenses_starts_at_the_smallest():
    claims = pareto_claims(4)
    listing = claims.assign(ALAE=0.2 * claims["Incurred"])
    lines = {"Column": ["Incurred", "ALAE"], "Role": ["loss", "expense"], "Alpha": [None, 1.6]}
    smallest, below = (
        figures(SHORT, listing=listing, lines=lines | {"Alpha above": above, "Alpha SD": [None, 0]})
        for above in ([None, listing["ALAE"].min()], [None, 1e3])
    )
    assert below == approx(smallest)
