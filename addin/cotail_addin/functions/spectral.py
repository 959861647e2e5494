"""The spectral measure: where the largest claims lie between the two lines."""

from typing import Annotated

import cotail
from cotail import SpectralAtoms
from cotail.tables import Result
from cotail.toolkit import Array
from cotail_addin.cells import arguments as read
from cotail_addin.cells.results import headed, shaped
from cotail_addin.functions.common import K, Norm, Pairs
from cotail_addin.functions.declaration import Reader, worksheet_function

Angles = Annotated[
    Array | None,
    Reader(
        read.numbers,
        "Angles in radians, from 0 to pi/2, at which to give the cumulative measure. Omitted, "
        "every atom is listed.",
    ),
]


@worksheet_function("liability, 100, 1, 0.785")
def SPECTRAL_MELE(data: Pairs, k: K = None, norm: Norm = 1, angle: Angles = None) -> Result:
    """The spectral measure by maximum empirical likelihood, under the header angle, w, mass,
    cumulative. Mass near pi/4 means that extremes come together."""
    return _spectral(data.fit(cotail.spectral_mele, k=k, norm=norm), angle)


@worksheet_function("liability, 100, 1, 0.785")
def SPECTRAL_EMP(data: Pairs, k: K = None, norm: Norm = 1, angle: Angles = None) -> Result:
    """The empirical spectral measure, laid out as SPECTRAL_MELE, which is more accurate."""
    return _spectral(data.fit(cotail.spectral_empirical, k=k, norm=norm), angle)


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


def _spectral(atoms: SpectralAtoms, angle: Array | None) -> Result:
    if angle is not None:
        return shaped(atoms.cumulative(angle))
    return headed(
        {"angle": atoms.angle, "w": atoms.w, "mass": atoms.mass, "cumulative": atoms.mass.cumsum()}
    )
