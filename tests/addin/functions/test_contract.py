"""The released surface. Names, arguments and labels may be added at the end, and never changed."""

import inspect
from pathlib import Path

import openpyxl
import pytest

from cotail_addin import udfs
from cotail_addin.hosts.headless.recalc import recalculate
from tests.examples import close_to

RELEASED = Path(__file__).parents[2] / "released"

SIGNATURES = """
FAILPROB(data, retention, [weights], [show], [k], [ke], [margins], [level], [method])
FAILPROB_PATH(data, retention, [weights], [k], [margins], [level])
JOINTPROB(data, levels, [mode], [show], [k], [ke], [margins], [level], [method])
FAILPROB_CURVE(data, boundary, [show], [k], [ke], [margins], [level], [method])
TAIL_SCENARIOS(data, [rows])
SPECTRAL_MELE(data, [k], [norm], [angle], [show], [level])
SPECTRAL_EMP(data, [k], [norm], [angle], [show], [level])
PICKANDS(data, [t], [method], [constraint], [margins], [k], [smoothing], [show], [level])
MAXIMA_CDF(data, x, y, [method], [margins])
EV_TEST(data, [show])
RETURN_LEVEL(data, period, [show], [level])
TAIL_ALLOCATION(data, prob, [weights], [show], [level])
SPECTRAL_EUCLID(data, [k], [w])
SPECTRAL_DENSITY(data, w, [k], [smoothing])
TAILDEP_MATRIX(data, [k], [show])
EXTREMAL_COEF(data, [k])
COND_EXTREMES(data, which, [k], [show], [margins])
MEAN_EXCESS(data, [k], [level])
TAIL_QQ(data, [k], [level])
STDF(data, x, y, [k], [method])
TAILDEP(data, [k], [show], [method], [x], [y], [level])
TAIL_ETA(data, [k], [show], [level])
CHI_PLOT(data, [u], [level])
INDEP_TEST(data, [method], [show])
QUANTILE_CURVE(data, prob, [method], [margins])
TAILFIT_MOM(data, model, [k], [show], [level])
TAILFIT_GOF(data, model, [k], [show], [draws], [seed])
TAILFIT_POT(data, model, [k], [show], [level])
TAILFIT_MAXIMA(data, model, [show], [level])
MODEL_PICKANDS(model, params, t)
MODEL_SPECTRAL(model, params, angle, [norm])
MODEL_SIM(model, params, n, [seed])
TAIL_INDEX(data, [k], [method], [show], [level])
GPD_FIT(data, [k], [threshold], [show], [level], [limits])
GEV_FIT(data, [show], [level])
TAIL_QUANTILE(data, prob, [weights], [show], [k], [margins], [level], [method])
LAYER_LOSS(data, retention, [limit], [weights], [show], [k], [margins], [level], [method])
LAYER_PRICE(data, retention, limit, frequency, [weights], [show], [reinstatements], [rate], [aad], [loading], [k], [margins], [level], [aal], [size], [method])
TREATY_PRICE(listing, lines, years, layers, [show], [size], [level], [profile], [curves], [market], [history])
TREATY_YEARS(listing, lines, years, layers, [history])
TREATY_SIM(listing, lines, years, layers, [n], [seed], [size], [profile], [curves], [market], [history])
TREATY_CURVE(listing, lines, years, [amounts], [level], [profile], [curves], [market], [history])
TREATY_DEVELOPMENT(history, years)
EXPOSURE_PRICE(profile, layers, [show], [size], [curves])
EXPOSURE_CURVE(curve, x, [curves])
CLAIMS(data, [blanks], [minimum])
CLEAN_CLAIMS(data, [blanks], [minimum])
DATA_CHECK(data)
COTAIL_VERSION()
"""  # noqa: E501
FAILURE = "estimate lower upper se return_period count ke k1 k2 gamma1 gamma2"
FAILURE += " empirical empirical_lower empirical_upper"


def with_errors(names):
    return " ".join(f"{name} {name}_se {name}_lower {name}_upper" for name in names.split())


LABELS = [
    ("FAILPROB", "fires", [100], FAILURE),
    ("JOINTPROB", "fires", [[30, 30]], FAILURE),
    ("FAILPROB_CURVE", "fires", [[[0, 90], [90, 0]]], FAILURE),
    ("TAILDEP", "liability", [], "estimate lower upper se k"),
    ("TAIL_ETA", "liability", [], "estimate lower upper se k p_value"),
    ("INDEP_TEST", "maxima", [], "p_value statistic"),
    ("TAILFIT_MOM", "liability", ["two-point"], with_errors("a b") + " taildep k"),
    ("TAILFIT_GOF", "liability", ["log"], "p_value statistic critical k"),
    (
        "TAILFIT_POT",
        "liability",
        ["logistic"],
        with_errors("dep scale1 shape1 scale2 shape2")
        + " taildep deviance aic k threshold1 threshold2",
    ),
    (
        "TAILFIT_MAXIMA",
        "maxima",
        ["hr"],
        with_errors("dep loc1 scale1 shape1 loc2 scale2 shape2") + " taildep deviance aic",
    ),
    ("TAIL_INDEX", "expenses", [], "estimate lower upper se k threshold"),
    (
        "GPD_FIT",
        "expenses",
        [],
        with_errors("scale shape") + " threshold k deviance n notes "
        "shape_profile_lower shape_profile_upper fit_p_value",
    ),
    ("EV_TEST", "maxima", [], "p_value statistic"),
    ("RETURN_LEVEL", "first_maxima", [100], "estimate lower upper"),
    ("PICKANDS", "liability", [0.5, "mele"], "estimate k"),
    ("COND_EXTREMES", "three_lines", [2], "a1 b1 mu1 sigma1 a3 b3 mu3 sigma3 loglik k threshold"),
    ("GEV_FIT", "first_maxima", [], with_errors("loc scale shape") + " deviance"),
    ("TAIL_QUANTILE", "fires", [0.001], "estimate lower upper tvar empirical"),
    ("LAYER_LOSS", "fires", [50, 50], "estimate lower upper attach_prob exhaust_prob burning_cost"),
    (
        "LAYER_PRICE",
        "fires",
        [50, 50, 100],
        "premium lower upper expected_loss sd rate_on_line reinstatement_premium loss_1_in_200 "
        "burning_cost",
    ),
]


@pytest.mark.parametrize("released", SIGNATURES.strip().splitlines())
def test_signatures(released):
    name = released.partition("(")[0]
    parameters = inspect.signature(getattr(udfs, name)).parameters.values()
    listed = ", ".join(p.name if p.default is p.empty else f"[{p.name}]" for p in parameters)
    assert f"{name}({listed}".startswith(released[:-1])


@pytest.mark.parametrize(
    ("name", "data", "arguments", "labels"), LABELS, ids=[row[0] for row in LABELS]
)
def test_every_label_can_be_shown_alone(named, name, data, arguments, labels):
    def show(label):
        return getattr(udfs, name)(named[data], *arguments, show=label)

    table = dict(show("all"))
    assert [label for label in table if label in labels.split()] == labels.split()
    for label in [*labels.split(), "n"]:
        assert show(label.upper()) == table[label]
    assert table["n"] == len(named[data])
    assert isinstance(show("notes"), str)
    assert show(None) in (show("all"), table[labels.split()[0]])


@pytest.mark.parametrize("path", sorted(RELEASED.glob("*.xlsx")), ids=lambda path: path.stem)
def test_workbooks_saved_with_a_release_keep_their_values(path):
    saved = [value for _, value in openpyxl.load_workbook(path, data_only=True)["Formulas"].values]
    result = recalculate(path.read_bytes())
    assert result.errors == result.failures == {}
    assert [result.values["Formulas", (row, 1)] for row in range(len(saved))] == close_to(saved)
