"""The families by name."""

from __future__ import annotations

from cotail.checks import one_of
from cotail.labels import (
    PerColumn,
)
from cotail.models import evd_families as evd
from cotail.models import paper_families as papers
from cotail.models.family import Family

EVD_FAMILIES: tuple[type[Family], ...] = (
    evd.Logistic,
    evd.AsymmetricLogistic,
    evd.HuslerReiss,
    evd.NegativeLogistic,
    evd.AsymmetricNegativeLogistic,
    evd.Bilogistic,
    evd.NegativeBilogistic,
    evd.ColesTawn,
    evd.AsymmetricMixed,
)
PAPER_FAMILIES: tuple[type[Family], ...] = (
    papers.TwoPoint,
    papers.Elliptical,
    papers.ParallelElliptical,
)
FAMILIES = {family.name: family for family in EVD_FAMILIES + PAPER_FAMILIES}


def family_of(model: str | type[Family]) -> type[Family]:
    if not isinstance(model, str):
        return model
    return FAMILIES.get(one_of("model", model, (*FAMILIES, "logistic")), evd.Logistic)


def tail_model(model: str | type[Family], params: PerColumn) -> Family:
    """A parametric model of tail dependence, with its parameters given.

    Parameters
    ----------
    model : str or subclass of Family
        One of the names below, or a class of your own.
    params : array_like, dict or Series
        The parameters, in the order below or labelled with their names.

    Returns
    -------
    Family

    Notes
    -----
    The first nine have the names and parameters of R's evd.

    =======================  =====================================  ===============
    Name                     Family                                 Parameters
    =======================  =====================================  ===============
    ``log``                  Logistic, or Gumbel                    dep
    ``alog``                 Asymmetric logistic                    dep, asy1, asy2
    ``hr``                   Hüsler–Reiss                           dep
    ``neglog``               Negative logistic, or Galambos         dep
    ``aneglog``              Asymmetric negative logistic           dep, asy1, asy2
    ``bilog``                Bilogistic                             alpha, beta
    ``negbilog``             Negative bilogistic                    alpha, beta
    ``ct``                   Coles–Tawn, or Dirichlet               alpha, beta
    ``amix``                 Asymmetric mixed                       alpha, beta
    ``two-point``            Two atoms, as from two common factors  a, b
    ``elliptical``           The limit of Student's t copula        nu, rho
    ``parallel-elliptical``  The same without correlation           nu
    =======================  =====================================  ===============

    For example, the logistic model is l(x, y) = (x^(1/dep) + y^(1/dep))^dep, and dep = 1 is
    independence.

    Examples
    --------
    >>> import cotail
    >>> round(cotail.tail_model("log", 0.5).taildep, 6)  # 2 − √2
    0.585786
    """
    return family_of(model).checked(params)
