"""The errors Cotail raises on purpose. Their text is written for the person with the data."""


class CotailError(ValueError):
    """The input cannot give a trustworthy answer."""


class UndefinedError(CotailError):
    """The arguments are valid, but on these claims the figure asked for does not exist."""
