"""The tables' schemas and the slip's wording: from a cedant's tables to rating's objects.

``__all__`` declares what the add-in may import. It is not part of the public interface.
"""

from cotail.submission.clauses import CLAUSE_FIELDS
from cotail.submission.reader import (
    OPTIONAL_SCHEMAS,
    SCHEMAS,
    read_curve,
    read_history_alone,
    read_submission,
)
from cotail.submission.slip_wording import reinstatements_in_words
from cotail.submission.tidy_tables import TidyColumn

__all__ = [
    "CLAUSE_FIELDS",
    "OPTIONAL_SCHEMAS",
    "SCHEMAS",
    "TidyColumn",
    "read_curve",
    "read_history_alone",
    "read_submission",
    "reinstatements_in_words",
]
