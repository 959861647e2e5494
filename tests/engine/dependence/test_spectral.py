import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats

import cotail
from cotail.dependence.spectral import mele_masses

NORMS = [1, 2, 3, np.inf]
ANGLES = np.array([0, 0.3, np.pi / 4, 1.2, np.pi / 2])


def length(angle, p):
    return np.linalg.norm([np.sin(angle), np.cos(angle)], p, axis=0)


@pytest.mark.parametrize("p", NORMS)
def test_mele_meets_both_moment_constraints(lossalae, fires, p):
    for data in (lossalae, fires):
        measure = cotail.spectral_mele(data, k=100, norm=p)
        for side in (np.sin, np.cos):
            assert measure.mass @ (side(measure.angle) / length(measure.angle, p)) == approx(
                1, abs=1e-12
            )


@pytest.mark.parametrize("p", NORMS)
def test_empirical_measure_follows_its_definition(lossalae, p):
    first, second = 1501 - stats.rankdata(lossalae, axis=0).T
    kept = np.linalg.norm([1 / first, 1 / second], p, axis=0) >= 1 / 100 - 1e-15
    expected = [np.sum(kept & (second <= first * np.tan(a) + 1e-9)) / 100 for a in ANGLES]
    assert cotail.spectral_empirical(lossalae, k=100, norm=p).cumulative(ANGLES) == approx(expected)


def test_mele_matches_extremaldep(untied):
    # ExtremalDep 1.0.0: AngularMeasure(k = 100, method = "c"), its angle taken from the other axis
    measure = cotail.spectral_mele(untied, k=100, norm=2)
    assert measure.mass.size == 168
    assert measure.mass.sum() == approx(1.657464657829244, abs=1e-10)
    assert np.pi / 2 - measure.angle[[-1, -2, 0]] == approx(
        [5.347542609150672e-03, 5.847886553888668e-03, 1.566504507652885], abs=1e-10
    )
    assert measure.mass[[-1, -2, 0]] == approx(
        [9.579610730095426e-03, 9.579751330395915e-03, 1.017007941230684e-02], abs=1e-10
    )


@pytest.mark.parametrize(
    ("w", "expected"),
    # mev 2.2.0001: angmeas(is.angle = TRUE, Rnorm = "l1", wgt = "empirical")
    [
        (
            [0.1, 0.25, 0.4, 0.55, 0.7, 0.95],
            [0.16000309, 0.16243854, 0.16494927, 0.16753884, 0.17021102, 0.17485923],
        ),
        (
            [0.1, 0.12, 0.15, 0.2, 0.22, 0.25, 0.3, 0.55],
            [
                0.01596239,
                0.01669034,
                0.01791589,
                0.02041422,
                0.02162018,
                0.02372223,
                0.02830966,
                0.85536533,
            ],
        ),
    ],
)
def test_weights_match_mev(w, expected):
    assert mele_masses(np.arctan2(w, 1 - np.array(w)), 1) / 2 == approx(expected, abs=5e-6)


def test_one_sided_angles_have_no_solution_but_the_diagonal_has():
    with pytest.raises(cotail.CotailError, match="one side"):
        mele_masses(np.array([0.1, 0.2, np.pi / 4]), 1)
    twins = np.repeat(np.arange(100.0)[:, None], 2, axis=1)
    assert cotail.spectral_mele(twins, k=10).taildep == approx(1)


@pytest.mark.parametrize("p", NORMS)
def test_l_from_the_mele_is_the_integral_of_section_2(lossalae, p):
    measure = cotail.spectral_mele(lossalae, k=60, norm=p)
    angle = measure.angle
    for x, y in ((1, 1), (0.2, 1.3), (0, 2), (3, 0)):
        expected = measure.mass @ (
            np.maximum(x * np.sin(angle), y * np.cos(angle)) / length(angle, p)
        )
        assert measure.stdf(x, y) == approx(expected, abs=1e-12)


def _asymmetric(a, r=3, first=0.9, second=0.6):
    """Example 2.2's density without its stray factor."""
    inner = (first * np.cos(a)) ** r + (second * np.sin(a)) ** r
    return (
        (r - 1) * (first * second) ** r * (np.sin(a) * np.cos(a)) ** (r - 2) * inner ** (1 / r - 2)
    )


LAWS = {
    "logistic": (cotail.examples.asymmetric_logistic(3, 0.9, 0.6), _asymmetric, 0.4, 0.1),
    "quadrant": (cotail.examples.cauchy(), lambda a: 1, 0, 0),
    "plane": (cotail.examples.cauchy(quadrant=False), lambda a: 0.5, 0.5, 0.5),
    "mixture": (
        cotail.examples.mixture(0.3),
        lambda a: 0.6 / (np.sin(a) + np.cos(a)) ** 3,
        0.7,
        0.7,
    ),
}


@pytest.mark.parametrize("name", LAWS)
@pytest.mark.parametrize("p", NORMS)
def test_true_measures_of_the_papers_examples(name, p):
    law, density, first_atom, last_atom = LAWS[name]
    inside = [
        integrate.quad(lambda a: density(a) * length(a, p), 0, end, points=[min(end, np.pi / 4)])[0]
        for end in ANGLES
    ]
    expected = first_atom + np.array(inside) + last_atom * (np.pi / 2 == ANGLES)
    assert law.dependence.spectral(ANGLES, p) == approx(expected, abs=1e-8)


@pytest.mark.parametrize("name", LAWS)
def test_example_samplers_have_their_stated_tails(name):
    law = LAWS[name][0]
    found = cotail.stdf(law.simulate(100_000, rng=0), [1, 1, 0.3], [1, 0.3, 1], k=1500)
    assert found == approx(law.dependence.stdf([1, 1, 0.3], [1, 0.3, 1]), abs=0.04)


def test_spectral_band_holds_the_truth_and_ignores_workers():
    law, angles = cotail.examples.cauchy(), [0.4, 0.8, 1.2]
    rows = law.simulate(3000, rng=0)
    band = cotail.spectral_band(rows, angles, k=80, draws=100, level=0.99)
    truth = law.dependence.spectral(angles)
    assert np.all((band.low < truth) & (truth < band.high) & (band.high - band.low < 0.5))
    mapped = cotail.spectral_band(rows[::-1], angles, k=80, draws=100, level=0.99, workers=map)
    assert np.array_equal(mapped.low, band.low)
