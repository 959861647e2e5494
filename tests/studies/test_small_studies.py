"""The studies at a size for CI. Bounds allow about three standard errors for the fewer runs."""

import numpy as np
import pytest

from tests.studies import coverage, einmahl_krajina_segers, einmahl_segers, hall_tajvidi
from tests.studies import kluppelberg_kuhn_peng as elliptical
from tests.studies.laws import Student
from tests.studies.running import Runner, geometric_mean


def test_table_1():
    found = hall_tajvidi.mise(Runner(300), 100, 2)
    for name, figures in hall_tajvidi.PAPER.items():
        assert found[name] < 1.4 * figures[7]
        assert "hull" in name or "spline" in name or found[name] > 0.6 * figures[7]


@pytest.mark.parametrize("law", einmahl_segers.LAWS)
def test_mele_beats_the_empirical_measure(law):
    empirical, mele = einmahl_segers.mise(Runner(100), law).min(axis=2).T
    assert np.all(mele < empirical)


def test_elliptical_estimator():
    assert (
        np.max([elliptical.asymptotic_ratios(a, rho) for a in (0.5, 5, 20) for rho in (0.1, 0.9)])
        < 1
    )
    truth, found = elliptical.elliptical_cell(Runner(60), "Fréchet", 5, 0.3)
    huang, own = ((found - truth) ** 2).mean(axis=0).min(axis=1)
    assert own < huang
    truth, found = elliptical.gumbel_cell(Runner(60), 2.5)
    huang, own = np.abs(found[:, :, elliptical.SIZES.index(50)].mean(axis=0) - truth)
    assert own > 0.05 > huang


def test_moment_estimator():
    study = einmahl_krajina_segers
    assert 0.9 <= study.coverage(Runner(200), "log", [0.5])[0] <= 0.995
    assert study.rejections(Runner(100), "log", [0.5], "log") <= 0.12
    assert study.rejections(Runner(30), "alog", [0.2, 0.9, 0.5], "log") > 0.8
    found = Runner(10)("factors", lambda rng: study.factor_sample(1, 0.3125, 0.3125, rng))
    assert np.abs(found[:, 2].mean(axis=0) - 0.3125).max() < 0.06


def test_pricing_intervals():
    _, ratio, *covered = np.array([row[3:] for row in coverage.cells(Runner(50), coverage.PANEL)]).T
    assert geometric_mean(ratio) < 0.85
    assert np.min(covered) >= 0.8
    assert np.mean(covered) >= 0.92


def test_eta_scaling_lowers_the_error_on_gaussian_data():
    _, scaled, plain, *_ = coverage.joint_cell(Runner(50), Student(0.5), 2e-3)
    assert scaled < plain
