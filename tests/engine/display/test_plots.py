"""Plots show the figures that their results hold."""

import io
import subprocess
import sys

import matplotlib
import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure
from pytest import approx

import cotail
from tests.engine.every_result import CLAIMS, FEW, having, result
from tests.submissions import pareto_claims

matplotlib.use("agg")


@pytest.fixture
def ax():
    return Figure((4, 3), dpi=40).subplots()


def drawn(ax):
    """The points of each line in the legend."""
    return [line.get_xydata().T for line in ax.lines if not line.get_label().startswith("_")]


@pytest.mark.parametrize("name", having("plot"))
def test_a_plot_goes_on_the_axes_given(name, ax):
    assert result(name).plot(ax) is ax
    assert ax.has_data()
    assert not pyplot.get_fignums()


def test_without_axes_a_plot_makes_a_figure():
    ax = result("band").plot()
    assert pyplot.get_fignums() == [ax.figure.number]
    pyplot.close(ax.figure)


def test_a_logistic_model_plots_its_closed_form(ax):
    ((t, height),) = drawn(cotail.tail_model("log", 0.5).plot(ax))
    assert height == approx(np.hypot(t, 1 - t))


def test_a_spectral_measure_plots_itself_or_its_pickands_function(ax):
    result("mele").plot(ax)
    result("mele").plot_pickands(ax)
    (angle, mass), (t, height) = drawn(ax)
    assert (angle[0], mass[0], angle[-1], mass[-1]) == approx((0, 0, np.pi / 2, 2))
    assert height[t == 0.5] == approx(1 - result("mele").taildep / 2)


def test_a_survival_curve_is_plotted_beside_the_claims(ax):
    curve = result("paper_curve")
    (amounts, chances), (claims, shares) = drawn(curve.plot(ax))
    assert curve.sf(amounts[::10]) == approx(chances[::10], rel=1e-3)
    assert (claims[0], shares[0]) == approx(((FEW @ [1, 0.5]).max(), 1 / 301))
    assert (ax.get_xscale(), ax.get_yscale()) == ("log", "log")


def test_negative_amounts_are_not_lost_to_a_log_scale(ax):
    assert cotail.tail_qq(CLAIMS["ALAE"] - 1e5, k=100).plot(ax).get_yscale() == "linear"
    assert cotail.fit_joint_tail(FEW - 1e5, k=60).curve().plot(ax).get_xscale() == "linear"


def test_dollar_signs_in_names_are_not_mathematics(ax):
    claims = CLAIMS.set_axis(["Loss_$", "ALAE_$"], axis=1)
    cotail.chi_plot(claims).plot(ax)
    cotail.pickands(claims).plot(ax.twinx())
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        ax.figure.savefig(picture := io.StringIO(), format="svg")
    assert picture.getvalue().count("Loss_$") == 2


def test_the_engine_works_without_matplotlib_and_says_how_to_get_it():
    code = (
        "import sys; sys.modules['matplotlib'] = None; import cotail; "
        "assert 'pandas' not in sys.modules; cotail.tail_model('log', 0.5).plot()"
    )
    error = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stderr
    assert error.splitlines()[-1].endswith('Run: pip install "cotail[plot]"')


def test_a_quote_is_plotted_beside_its_record_with_its_layers(ax):
    (amounts, fitted), (seen, record) = drawn(result("quote").plot(ax))
    assert fitted == approx(result("quote").curve(amounts)["claims_a_year"].to_numpy())
    claims = pareto_claims(4)["Incurred"].to_numpy()
    assert record == approx((claims > seen[:, None]).sum(axis=1) / 10)
    assert [(text.get_text(), text.xy[0]) for text in ax.texts] == [("Working", 2e6), ("Top", 5e6)]
