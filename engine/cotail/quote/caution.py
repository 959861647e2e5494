"""One thing in a quote that needs a second look."""

from dataclasses import dataclass
from enum import Enum, auto


class Topic(Enum):
    LEFT_BEHIND = auto()  # rows and columns of the files that did not become entries
    READING = auto()  # entries that may have been misunderstood
    HISTORY = auto()
    CLAIMS = auto()
    VIEWS = auto()
    PRICE = auto()


@dataclass(frozen=True)
class Caution:
    """``layer`` is the place in the slip of the one layer that it concerns, if any."""

    text: str
    topic: Topic
    layer: int | None = None

    def __str__(self) -> str:
        return self.text if self.layer is None else f"Layer {self.layer + 1}. {self.text}"
