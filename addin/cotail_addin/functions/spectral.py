"""The spectral measure: where the largest claims lie between the two lines."""

from functools import partial
from typing import Annotated

import numpy as np

import cotail
from cotail.tables import Result
from cotail.toolkit import Array
from cotail_addin.cells import arguments as read
from cotail_addin.cells.results import headed, shaped
from cotail_addin.functions.common import K, Level, Norm, Pairs, Show
from cotail_addin.functions.declaration import Reader, worksheet_function
from cotail_addin.functions.figures import ENDS, Figures, band_end, report, report_each
from cotail_addin.functions.sharing import Dataset

Angles = Annotated[
    Array | None,
    Reader(
        read.numbers,
        "Angles in radians, from 0 to pi/2, at which to give the cumulative measure. Omitted, "
        "every atom is listed.",
    ),
]


@worksheet_function("liability, 100, 1, 0.785", "estimate, lower, upper, k")
def SPECTRAL_MELE(
    data: Pairs,
    k: K = None,
    norm: Norm = 1,
    angle: Angles = None,
    show: Show = "estimate",
    level: Level = 0.95,
) -> Result:
    """The spectral measure by maximum empirical likelihood, under the header angle, w, mass,
    cumulative. Mass near pi/4 means that extremes come together. The bounds are of cumulative."""
    return _spectral(data, "mele", k, norm, angle, show, level)


@worksheet_function("liability, 100, 1, 0.785", "estimate, lower, upper, k")
def SPECTRAL_EMP(
    data: Pairs,
    k: K = None,
    norm: Norm = 1,
    angle: Angles = None,
    show: Show = "estimate",
    level: Level = 0.95,
) -> Result:
    """The empirical spectral measure, laid out as SPECTRAL_MELE, which is more accurate."""
    return _spectral(data, "empirical", k, norm, angle, show, level)


@worksheet_function("liability, 100, 0.25")
def SPECTRAL_EUCLID(
    data: Pairs,
    k: K = None,
    w: Annotated[
        Array | None,
        Reader(
            read.numbers,
            "Shares of the first column, from 0 to 1, at which to give the cumulative mass. "
            "Omitted, every atom is listed.",
        ),
    ] = None,
) -> Result:
    """The spectral measure by Euclidean likelihood on the k largest L1 radii, under the header w,
    mass, cumulative. The masses sum to 1, and a few may be negative."""
    atoms = data.fit(cotail.spectral_euclid, k=k)
    if w is not None:
        return shaped(atoms.cumulative(w))
    return headed({"w": atoms.w, "mass": atoms.mass, "cumulative": atoms.mass.cumsum()})


@worksheet_function("liability, 0.5, 100, 20")
def SPECTRAL_DENSITY(
    data: Pairs,
    w: Annotated[Array, Reader(read.numbers, "Shares of the first column, from 0 to 1.")],
    k: K = None,
    smoothing: Annotated[
        float | None,
        Reader(
            read.number,
            "The beta kernel's concentration, such as 20; larger is rougher. Omitted, it is "
            "cross-validated.",
        ),
    ] = None,
) -> Result:
    """The smooth density of SPECTRAL_EUCLID. A hump near 1/2 means that extremes come together. At
    0 and 1 it is often infinite, and then n/a."""
    density = data.fit(cotail.spectral_euclid, k=k).smoothed(smoothing).density(w)
    return shaped(density, gaps=True)


def _spectral(
    data: Dataset,
    method: str,
    k: float | None,
    norm: float,
    angle: Array | None,
    show: str,
    level: float,
) -> Result:
    estimator = cotail.spectral_mele if method == "mele" else cotail.spectral_empirical
    atoms = data.fit(estimator, k=k, norm=norm)
    fit = partial(data.fit, k=k, norm=norm, method=method)

    def end(which: str, angles: Array) -> Array:
        return band_end(which, fit, cotail.spectral_band, angles, level)

    if angle is None:
        columns = {"angle": atoms.angle, "w": atoms.w, "mass": atoms.mass}
        if show == "estimate":
            return headed(columns | {"cumulative": atoms.mass.cumsum()})
        if show in ENDS:
            return headed(columns | {show: end(show, atoms.angle)})
        return report(data, show, Figures(atoms, {"k": atoms.k}, also=("estimate", *ENDS)))
    if show in ("estimate", *ENDS):
        return shaped(atoms.cumulative(angle) if show == "estimate" else end(show, angle))

    def figures(number: float) -> Figures:
        place = int(number)
        ends = {which: lambda which=which: end(which, angle).item(place) for which in ENDS}
        return Figures(atoms, {"estimate": estimates.item(place), **ends, "k": atoms.k})

    estimates = atoms.cumulative(angle)
    if show in ("k", "n", "notes"):
        return report(data, show, Figures(atoms, {"k": atoms.k}))
    return report_each(data, show, np.arange(float(angle.size)).reshape(angle.shape), figures)
