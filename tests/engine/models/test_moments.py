import numpy as np
import pytest
from pytest import approx
from scipy import stats

import cotail
from cotail.models.catalogue import FAMILIES
from cotail.models.moments import empirical_moments, model_moments
from cotail.sample import Sample
from tests.engine.models.test_families import EVD

MEMBERS = {name: params for name, (params, _) in EVD.items()}
MEMBERS |= {"two-point": [0.2, 0.35], "elliptical": [2, 0.5], "parallel-elliptical": [1.5]}


def naive_stdf(rows, k, cells=1000):
    centres = (np.arange(cells) + 0.5) / cells
    ranks = stats.rankdata(rows, axis=0)
    first, second = (column[:, None] <= len(rows) + 0.5 - k * centres for column in ranks.T)
    return centres, (len(rows) - first.T.astype(float) @ second) / k


def test_logistic_fit_matches_taildepfun(untied):
    # tailDepFun 1.0.1: stdfEmpInt() and EstimationGumbel(method = "Mestimator"), k = 100
    weight = FAMILIES["log"].moment_weight()
    assert empirical_moments(Sample(untied), 100, weight) == approx([0.8545015], abs=1e-12)
    dep = cotail.fit_moments(untied, "log", k=100).parameters["dep"]
    assert dep.estimate == approx(0.72171465940557, abs=1e-4)
    assert dep.se == approx(0.042604717642367, abs=1e-5)


def test_two_point_fit_solves_the_papers_quadratic():
    rows = cotail.tail_model("two-point", [0.15, 0.3]).simulate(2000, rng=0)
    weight = FAMILIES["two-point"].moment_weight()
    moments = empirical_moments(Sample(rows), 100, weight)
    x, stdf = naive_stdf(rows, 100)
    triangle = np.clip(999.5 - np.add.outer(range(1000), range(1000)), 0, 1)
    assert moments == approx(
        [(x[:, None] * stdf * triangle).mean(), (x * stdf * triangle).mean()], abs=1e-6
    )
    j, k = 3 * (8 * moments - 1)
    b = min(
        np.roots([3 * (2 * j + 2 * k + 3), 3 * (k - 5 * j - 3), 3 * j - 6 * k - (j + k) ** 2]),
        key=lambda root: abs(root - 0.25),
    )
    fit = cotail.fit_moments(rows, "two-point", k=100)
    assert (fit["a"], fit["b"]) == approx(((3 * b + j + k) / (6 * b - 3), b), abs=1e-8)


@pytest.mark.parametrize("name", FAMILIES)
def test_every_family_is_recovered_and_passes_its_own_test(name):
    model = cotail.tail_model(name, MEMBERS[name])
    rows = model.simulate(30_000, rng=0)
    fit, t = cotail.fit_moments(rows, name, k=600), np.linspace(0, 1, 11)
    assert fit.model.pickands(t) == approx(model.pickands(t), abs=0.03)
    assert cotail.goodness_of_fit(rows, name, k=100, draws=200).p_value > 0.005


def test_a_users_own_family_and_weight(untied):
    class Mixed(cotail.Family):
        name = "mixed"
        parameters = (cotail.Parameter("theta", valid=(0, 1), search=(0, 1), starts=(0.5,)),)

        def terms(self, s):
            (theta,), t = self.values, 1 / (1 + np.exp(-np.clip(s, -50, 50)))
            return 1 - theta * t**2, 1 - theta * (1 - t) ** 2, 2 * theta * t * (1 - t) ** 2

    fit = cotail.fit_moments(untied, Mixed, k=100, g=lambda x, y: np.exp(x - y))
    x, stdf = naive_stdf(untied, 100)
    g, total = np.exp(x[:, None] - x), x[:, None] + x
    assert fit["theta"] == approx(
        (g * (total - stdf)).sum() / (g * x[:, None] * x / total).sum(), abs=1e-5
    )
    assert fit.in_confidence_region([fit["theta"] + 1.9 * fit.parameters["theta"].se])
    assert not fit.in_confidence_region([fit["theta"] - 2 * fit.parameters["theta"].se])


def test_model_moments_are_the_papers_j():
    a, b = 0.1, 0.35
    j = [((2 * p * q - p - q) * (q - p + 1) + p * (q - 1) + 3) / 24 for p, q in ((a, b), (b, a))]
    model = cotail.tail_model("two-point", [a, b])
    assert model_moments(model, model.moment_weight()) == approx(j, abs=1e-13)


@pytest.mark.parametrize(
    ("name", "sign"), [("log", -1), ("amix", 1), ("parallel-elliptical", 1), ("hr", -1)]
)
def test_moments_out_of_range_give_a_stated_boundary_fit(name, sign):
    line = np.arange(500.0)
    fit = cotail.fit_moments(np.column_stack([line, sign * line]), name, k=50)
    assert "boundary" in " ".join(fit.notes)
    assert all(each.se is None for each in fit.parameters.values())


def test_statistic_follows_its_definition(untied):
    x, stdf = naive_stdf(untied, 100)
    fitted = cotail.fit_moments(untied, "log", k=100).model.stdf(x[:, None], x)
    assert cotail.goodness_of_fit(untied, "log", k=100).statistic == approx(
        100 * ((stdf - fitted) ** 2).mean(), rel=1e-3
    )
