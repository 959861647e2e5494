"""What a parametric family declares. Fitting, testing and simulation need nothing more."""

from __future__ import annotations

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
    """One parameter of a `Family` of your own.

    Parameters
    ----------
    name : str
        Its name in fits and messages.
    valid : tuple of float
        The least and the most that it may be.
    search : tuple of float
        The part of that range which fits explore.
    starts : tuple of float
        The values from which they begin.
    log : bool, default False
        Whether they search on a log scale.

    Examples
    --------
    >>> import cotail
    >>> cotail.Parameter("theta", valid=(0, 1), search=(0, 1), starts=(0.5,)).name
    'theta'
    """

    name: str
    valid: tuple[float, float]
    search: tuple[float, float]
    starts: tuple[float, ...]
    log: bool = False

    def to_search(self, values: tuple[float, ...]) -> list[float]:
        """Put values on the scale that fits search on.

        Parameters
        ----------
        values : tuple of float
            Values of the parameter.
        """
        return [math.log(value) if self.log else value for value in values]


class Family(TailDependence):
    """A member of a parametric family of tail dependence. Subclass it to fit one of your own.

    A subclass gives `name`, `parameters` and `terms`. Fitting, testing and simulation need nothing
    more.

    Parameters
    ----------
    *values : array_like
        One for each parameter, unchecked. `tail_model` checks them. Inside a fit they are columns
        that broadcast against s.

    Attributes
    ----------
    name : str
        The family's name.
    parameters : tuple of Parameter
        Its parameters.
    values : list of ndarray
        This member's values of them.
    has_density : bool
        If false, the family has no likelihood, and only `fit_moments` can fit it.
    has_many_peaks : bool
        If true, its likelihood is climbed from many starts.

    Examples
    --------
    The mixed model, A(t) = 1 − θt(1 − t):

    >>> import cotail
    >>> from scipy.special import expit
    >>> class Mixed(cotail.Family):
    ...     name = "mixed"
    ...     parameters = (cotail.Parameter("theta", valid=(0, 1), search=(0, 1), starts=(0.5,)),)
    ...
    ...     def terms(self, s):
    ...         (theta,), t = self.values, expit(s)
    ...         return 1 - theta * t**2, 1 - theta * (1 - t) ** 2, 2 * theta * t * (1 - t) ** 2
    >>> round(cotail.fit_moments(cotail.load_sample("lossalae"), Mixed, k=100)["theta"], 2)
    0.71
    """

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
        """∂l/∂x, ∂l/∂y and the derivative of the latter in s. All three must be finite.

        Parameters
        ----------
        s : ndarray
            The log-ratio log(y / x). It may be as large as ±1e30.
        """

    def partials(self, s: Array) -> tuple[Array, Array]:
        return self.terms(s)[:2]

    def bend(self, s: Array) -> Array:
        return self.terms(s)[2] if self.has_density else super().bend(s)

    @classmethod
    def checked(cls, params: PerColumn) -> Self:
        """The member with these parameters, or an error if they are not valid.

        Parameters
        ----------
        params : array_like, dict or Series
            In the order of `parameters`, or labelled with their names.
        """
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
        """The g that `fit_moments` uses unless it is given one."""
        return default_weight(len(cls.parameters))

    @classmethod
    def search_box(cls) -> tuple[Array, Array]:
        """The lowest and the highest corner of the box that fits search, each of shape (p,)."""
        low, high = np.transpose([each.to_search(each.search) for each in cls.parameters])
        return low, high

    @classmethod
    def search_starts(cls) -> Array:
        """Every combination of the p parameters' starts, in the search box: shape (starts, p)."""
        return floats(list(itertools.product(*(p.to_search(p.starts) for p in cls.parameters))))

    @classmethod
    def from_search(cls, point: Array) -> Self:
        """The member at a point of the search box.

        Parameters
        ----------
        point : ndarray
            Its coordinates lie along the first axis.
        """
        return cls(*(np.exp(x) if each.log else x for each, x in zip(cls.parameters, point)))

    @classmethod
    def estimates(cls, point: Array, covariance: Array | None) -> dict[str, Estimate]:
        """A fit's parameters by name, with their standard errors.

        Parameters
        ----------
        point : ndarray, shape (p,)
            The fit, in the search box.
        covariance : ndarray, shape (p, p), or None
            Its covariance there, if it has one.
        """
        errors = np.zeros(point.size)
        if covariance is not None:
            errors = np.sqrt(np.abs(cls.natural_covariance(point, covariance).diagonal()))
        return {
            each.name: Estimate(float(value), float(error) or None, each.valid)
            for each, value, error in zip(cls.parameters, cls.from_search(point).values, errors)
        }

    @classmethod
    def natural_covariance(cls, point: Array, covariance: Array) -> Array:
        """The covariance of the parameters themselves, by the delta method.

        Parameters
        ----------
        point : ndarray, shape (p,)
            The fit, in the search box.
        covariance : ndarray, shape (p, p)
            Its covariance there.
        """
        change = jacobian(lambda x: floats(cls.from_search(x).values), point, *cls.search_box())
        return floats(change @ covariance @ change.T)

    @classmethod
    def boundary_notes(cls, at_bound: Mask) -> list[str]:
        """The caution for a fit that stopped at the edge of the search box, if it did.

        Parameters
        ----------
        at_bound : ndarray of bool, shape (p,)
            Which coordinates are at an edge.
        """
        names = " and ".join(each.name for each, held in zip(cls.parameters, at_bound) if held)
        if not names:
            return []
        return [
            f"Fit on the boundary: {names} stopped at the edge of the model's range, where there "
            "is no standard error. A simpler or different model may suit better."
        ]


@dataclass(frozen=True, eq=False, repr=False)
class ModelFit(Fit):
    """A fit of a dependence family.

    Attributes
    ----------
    model : Family
        The fitted member, which gives the Pickands function, the copula and simulations.
    """

    model: Family

    def plot(self, ax: Axes | None = None) -> Axes:
        """Plot the fitted model's Pickands function.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, on a new figure.

        Returns
        -------
        matplotlib.axes.Axes
        """
        return self.model.plot(ax)

    def _figures(self) -> Mapping[str, object]:
        return {"taildep": self.model.taildep, **super()._figures()}
