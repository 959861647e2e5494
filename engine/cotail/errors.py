"""The errors Cotail raises on purpose. Their text is written for the person with the data."""


class CotailError(ValueError):
    """The input cannot give a trustworthy answer."""


class UndefinedError(CotailError):
    """The fit is sound, but the figure asked of it does not exist."""
