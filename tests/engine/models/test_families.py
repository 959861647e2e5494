import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import cotail
from cotail.models.catalogue import FAMILIES

EVD = {
    "log": ([0.6], "dep = 0.6"),
    "alog": ([0.4, 0.9, 0.5], "dep = 0.4, asy = c(0.9, 0.5)"),
    "hr": ([1.3], "dep = 1.3"),
    "neglog": ([0.8], "dep = 0.8"),
    "aneglog": ([1.8, 0.5, 0.85], "dep = 1.8, asy = c(0.5, 0.85)"),
    "bilog": ([0.3, 0.7], "alpha = 0.3, beta = 0.7"),
    "negbilog": ([0.5, 2], "alpha = 0.5, beta = 2"),
    "ct": ([0.7, 2.5], "alpha = 0.7, beta = 2.5"),
    "amix": ([0.4, 0.2], "alpha = 0.4, beta = 0.2"),
}


@pytest.mark.parametrize("name", EVD)
def test_closed_forms_equal_evd(r, name):
    params, options = EVD[name]
    model, options = cotail.tail_model(name, params), f'{options}, model = "{name}"'
    tolerance = 1e-4 if "bilog" in name else 1e-10  # evd finds their root loosely
    t, points = np.arange(1, 10) / 10, np.array([[0.3, 1.1], [2, -0.5], [0, 0], [1.5, 2.5]])
    u, v = np.exp(-np.exp(-points)).T
    assert model.pickands(t) == approx(r(f"abvevd(1 - 1:9 / 10, {options})"), abs=tolerance)
    assert model.cdf(u, v) == approx(r(f"pbvevd(x, {options})", points), abs=tolerance)
    density = model.pdf(u, v) * u * v * np.log(u) * np.log(v)
    assert density == approx(r(f"dbvevd(x, {options})", points), abs=tolerance)
    assert model.pickands_curvature(t) == approx(r(f"hbvevd(1:9 / 10, {options})"), rel=tolerance)


@st.composite
def members(draw, name):
    """Any valid member, with the edges of each range as likely as its inside."""
    family = FAMILIES[name]
    if name == "amix":
        return family.checked(
            family.from_search(np.array(draw(st.tuples(*[st.floats(0, 1)] * 2)))).values
        )
    values = []
    for parameter in family.parameters:
        low, high = parameter.valid
        inside = (
            st.floats(np.log(low), np.log(high)).map(np.exp)
            if parameter.log
            else st.floats(low, high)
        )
        values.append(
            np.clip(
                draw(st.sampled_from([low, high]) | inside | st.floats(*parameter.search)),
                low,
                high,
            )
        )
    return family.checked(values)


@pytest.mark.parametrize("name", FAMILIES)
@settings(max_examples=25)
@given(data=st.data())
def test_every_member_is_valid_and_its_sampler_agrees(name, data):
    model, t = data.draw(members(name)), np.linspace(0, 1, 201)
    by_x, by_y = model.partials(np.log(t[1:-1] / t[-2:0:-1]))
    values = np.concatenate(
        [[1], (1 - t[1:-1]) * by_x + t[1:-1] * by_y, [1]]
    )  # before any clipping
    assert model.pickands(t) == approx(values, abs=1e-7)
    assert np.all((values <= 1 + 1e-7) & (values >= np.maximum(t, 1 - t) - 1e-7))
    assert np.diff(values, 2).min() > -1e-7
    masses = model.spectral(t * np.pi / 2)
    assert np.diff(masses).min() > -1e-7
    assert masses[-1] == 2

    # min(Y₁/(1 − t), Y₂/t) is exponential with rate A(t); the bound is 4.5 standard errors.
    x, y = -np.log(model.simulate(2000, rng=0)).T
    for at in (1e-9, 0.25, 0.5, 0.75, 1 - 1e-9):
        assert np.minimum(x / (1 - at), y / at).mean() * model.pickands(at) == approx(1, abs=0.1)


def test_two_point_follows_section_5():
    a, b, x, y = 0.125, 0.375, np.array([1, 1, 0.1]), np.array([0.1, 1, 1])
    q, model = (1 - 2 * b) / (1 - a - b), cotail.tail_model("two-point", [a, b])
    expected = q * np.maximum(a * x, (1 - a) * y) + (2 - q) * np.maximum((1 - b) * x, b * y)
    assert model.stdf(x, y) == approx(expected)
    atom = np.arctan(a / (1 - a))
    assert model.spectral([atom - 1e-6, atom, np.pi / 2], 2) == approx(
        [0, q * np.hypot(a, 1 - a), q * np.hypot(a, 1 - a) + (2 - q) * np.hypot(b, 1 - b)],
        abs=1e-10,
    )


def test_elliptical_density_is_the_derivative_of_its_slope():
    model, t = cotail.tail_model("elliptical", [3, 0.4]), np.array([0.1, 0.5, 0.8])
    slope_change = (model.pickands_slope(t + 1e-6) - model.pickands_slope(t - 1e-6)) / 2e-6
    assert model.pickands_curvature(t) == approx(slope_change, rel=1e-6)


@pytest.mark.parametrize(
    ("name", "params"),
    [("log", [1.2]), ("log", [0]), ("alog", [0.5]), ("amix", [1, 0.3]), ("two-point", [0.6, 0.1])],
)
def test_invalid_parameters_are_refused(name, params):
    with pytest.raises(cotail.CotailError, match="params"):
        cotail.tail_model(name, params)
