"""What a parametric family declares. Fitting, testing and simulation need nothing more."""

import itertools
import math
from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from cotail.checks import between, check_unmasked
from cotail.dependence.base import TailDependence
from cotail.display.plots import Axes
from cotail.errors import CotailError
from cotail.labels import (
    PerColumn,
    in_order_of,
)
from cotail.models.weights import MomentWeight, default_weight
from cotail.numerics import Array, Mask, floats, jacobian
from cotail.results import Estimate, Fit

Terms = tuple[Array, Array, Array]


@dataclass(frozen=True)
class Parameter:
    """``valid`` is its range, ``search`` the part that fits explore, from the values ``starts``."""

    name: str
    valid: tuple[float, float]
    search: tuple[float, float]
    starts: tuple[float, ...]
    log: bool = False

    def to_search(self, values: tuple[float, ...]) -> list[float]:
        return [math.log(value) if self.log else value for value in values]


class Family(TailDependence):
    """One member of a family. Inside a fit its values are columns that broadcast against s."""

    name: ClassVar[str]
    parameters: ClassVar[tuple[Parameter, ...]]
    has_density: ClassVar[bool] = True
    has_many_peaks: ClassVar[bool] = False  # its likelihood needs climbing from many starts

    def __init__(self, *values: ArrayLike) -> None:
        self.values = [floats(value) for value in values]

    def __repr__(self) -> str:
        return f"tail_model({self.name!r}, {[value.tolist() for value in self.values]})"

    def _legend(self) -> str:
        pairs = zip(self.parameters, self.values)
        return ", ".join([self.name, *(f"{own.name} = {value:.3g}" for own, value in pairs)])

    @abstractmethod
    def terms(self, s: Array) -> Terms:
        """∂l/∂x, ∂l/∂y and the derivative of the latter in s = log(y / x)."""

    def partials(self, s: Array) -> tuple[Array, Array]:
        return self.terms(s)[:2]

    def bend(self, s: Array) -> Array:
        return self.terms(s)[2] if self.has_density else super().bend(s)

    @classmethod
    def checked(cls, params: PerColumn) -> Self:
        check_unmasked("params", params)
        names = tuple(parameter.name for parameter in cls.parameters)
        values = floats(in_order_of(names, "params", params)).ravel()
        if values.size != len(cls.parameters):
            raise CotailError(
                f'params for "{cls.name}" must be {len(cls.parameters)} ({", ".join(names)}), '
                f"not {values.size} numbers."
            )
        for parameter, value in zip(cls.parameters, values):
            between(f"params: {parameter.name}", value, *parameter.valid)
        return cls(*values)

    @classmethod
    def moment_weight(cls) -> MomentWeight:
        return default_weight(len(cls.parameters))

    @classmethod
    def search_box(cls) -> tuple[Array, Array]:
        low, high = np.transpose([each.to_search(each.search) for each in cls.parameters])
        return low, high

    @classmethod
    def search_starts(cls) -> Array:
        return floats(list(itertools.product(*(p.to_search(p.starts) for p in cls.parameters))))

    @classmethod
    def from_search(cls, point: Array) -> Self:
        """The member at a point of the search box, whose coordinates lie along the first axis."""
        return cls(*(np.exp(x) if each.log else x for each, x in zip(cls.parameters, point)))

    @classmethod
    def estimates(cls, point: Array, covariance: Array | None) -> dict[str, Estimate]:
        """A fit's parameters, from its point and covariance in the search box."""
        errors = np.zeros(point.size)
        if covariance is not None:
            errors = np.sqrt(np.abs(cls.natural_covariance(point, covariance).diagonal()))
        return {
            each.name: Estimate(float(value), float(error) or None, each.valid)
            for each, value, error in zip(cls.parameters, cls.from_search(point).values, errors)
        }

    @classmethod
    def natural_covariance(cls, point: Array, covariance: Array) -> Array:
        change = jacobian(lambda x: floats(cls.from_search(x).values), point, *cls.search_box())
        return floats(change @ covariance @ change.T)

    @classmethod
    def boundary_notes(cls, at_bound: Mask) -> list[str]:
        names = " and ".join(each.name for each, held in zip(cls.parameters, at_bound) if held)
        if not names:
            return []
        return [
            f"Fit on the boundary: {names} stopped at the edge of the model's range, where there "
            "is no standard error. A simpler or different model may suit better."
        ]


@dataclass(frozen=True, eq=False, repr=False)
class ModelFit(Fit):
    model: Family

    def plot(self, ax: Axes | None = None) -> Axes:
        return self.model.plot(ax)

    def _figures(self) -> Mapping[str, object]:
        return {"taildep": self.model.taildep, **super()._figures()}
