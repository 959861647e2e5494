"""The families by name."""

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
    """A member of a named family, with parameters in evd's order.

    >>> round(tail_model("log", 0.5).taildep, 6)
    0.585786
    """
    return family_of(model).checked(params)
