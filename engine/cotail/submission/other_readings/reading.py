"""Another way to understand a submission's tables."""

from collections.abc import Callable
from dataclasses import dataclass

from cotail.submission.submission import Submission


@dataclass(frozen=True)
class OtherReading:
    """``caution`` says what was seen. ``name`` opens the sentence that gives the other price, as in
    "Headed Developed, the premium is…". ``reread`` makes the submission that it would be.

    A default is pointed out ``only_if_material``: if the other reading moves a premium by over 5%.
    """

    caution: str
    name: str = ""
    reread: Callable[[], Submission] | None = None
    only_if_material: bool = False
