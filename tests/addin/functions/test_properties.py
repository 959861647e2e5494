"""Whatever is in the cells, a function returns a well-formed result."""

import datetime
import math
from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cotail.models.catalogue import FAMILIES
from cotail_addin.functions import FUNCTIONS
from tests.examples import as_grid, close_to, example_arguments, flat

WORDS = """all notes lower upper params tvar hill moment gpd mele elliptical huang spline raw clip
    auto cv gev exponential max any zero drop score"""
NUMBERS = (
    st.sampled_from([0, 1, 2, -1, 0.5, 0.999, 1e-9, 5, 20, 59, 1e4, 1e12, 1e99, 1e-99, 1e300])
    | st.floats()
)
CELLS = st.one_of(
    NUMBERS,
    st.sampled_from([None, "", " ", True, "#N/A", -2146826243, "1,234", "(5)", "50%", 10**400]),
    st.sampled_from([Decimal("1.5"), Decimal("NaN"), datetime.datetime(2020, 1, 1), "x" * 300]),
    st.sampled_from([*WORDS.split(), *FAMILIES]),
    st.text(max_size=6),
)
RANGES = CELLS | st.lists(CELLS, max_size=3) | st.lists(st.lists(CELLS, max_size=2), max_size=3)


@st.composite
def awkward_claims(draw, width):
    rng = np.random.default_rng(draw(st.integers(0, 99)))
    rows = rng.pareto(
        draw(st.sampled_from([0.2, 1, 30])), (draw(st.sampled_from([10, 13, 60, 300])), width)
    )
    changes = [
        lambda x: x,
        np.round,
        np.negative,
        lambda x: x * 1e80,
        lambda x: x * 1e-80,
        lambda x: x + 1e12,
        lambda x: x * (rng.random(x.shape) < 0.2),
        lambda x: np.minimum(x, np.quantile(x, 0.8)),
        lambda x: np.repeat(x[:, :1], width, axis=1),
        lambda x: x[:, :1] * [1, -1][:width],
        lambda x: rng.random(x.shape),
    ]
    return draw(st.sampled_from(changes))(rows).tolist()


def assert_well_formed(result):
    rows = as_grid(result)
    assert len({len(row) for row in rows}) == 1
    for cell in flat(result):
        if type(cell) is str:
            assert 0 < len(cell) <= 255
            assert "Unexpected" not in cell
            assert "too large to represent" not in cell
        else:
            assert type(cell) is float
            assert math.isfinite(cell)


def full_arguments(name, named):
    small = {key: rows[:: 1 + len(rows) // 400] for key, rows in named.items()}
    given = dict(
        zip((each.name for each in FUNCTIONS[name].arguments), example_arguments(name, small))
    )
    return given | ({"draws": 50} if name == "TAILFIT_GOF" else {})


@pytest.mark.parametrize("name", [name for name in FUNCTIONS if FUNCTIONS[name].arguments])
@given(data=st.data())
def test_arbitrary_cells_in_any_argument(named, name, data):
    arguments = full_arguments(name, named)
    names = st.sampled_from([each.name for each in FUNCTIONS[name].arguments])
    if "data" in arguments and data.draw(st.integers(0, 5)) == 5:
        arguments["data"][data.draw(st.integers(0, 20))][0] = data.draw(CELLS)
    arguments |= data.draw(st.dictionaries(names, NUMBERS | RANGES, min_size=1, max_size=2))
    assert_well_formed(FUNCTIONS[name](**arguments))


WITH_DATA = [name for name in FUNCTIONS if "data" in FUNCTIONS[name].signature.parameters]
CHOICES = {
    "margins": ["auto", "gpd", "hill", "moment", "gev", "ranks", None],
    "method": ["mele", "elliptical", "moment", "gpd", "score", "deheuvels", None],
    "constraint": ["raw", "spline", None],
    "model": list(FAMILIES),
    "mode": ["all", "any"],
}


@pytest.mark.parametrize("name", WITH_DATA)
@settings(max_examples=25)
@given(data=st.data())
def test_awkward_claims(named, name, data):
    arguments = full_arguments(name, named)
    rows = arguments["data"] = data.draw(awkward_claims(len(arguments["data"][0])))
    parameters = FUNCTIONS[name].signature.parameters
    level = data.draw(st.sampled_from([0.5, 1, 30])) * np.max(rows)
    chosen = {
        key: data.draw(st.sampled_from(words))
        for key, words in CHOICES.items()
        if key in parameters
    }
    chosen |= {
        "k": None,
        "show": "all",
        "retention": level,
        "limit": abs(level),
        "levels": [level] * 2,
    }
    assert_well_formed(
        FUNCTIONS[name](**arguments | {k: v for k, v in chosen.items() if k in parameters})
    )


@pytest.mark.parametrize("name", [name for name in WITH_DATA if "CLAIMS" not in name])
def test_row_order_never_matters(named, name, rng):
    arguments = full_arguments(name, named)
    arguments |= {"show": "all"} if "show" in FUNCTIONS[name].signature.parameters else {}
    expected = FUNCTIONS[name](**arguments)
    assert not str(expected).startswith("#COTAIL!")
    arguments["data"] = rng.permutation(arguments["data"])
    assert flat(FUNCTIONS[name](**arguments)) == close_to(flat(expected))
