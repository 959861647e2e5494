"""The errors Cotail raises on purpose. Their text is written for the person with the data."""


class CotailError(ValueError):
    """The input cannot give a trustworthy answer. The message names the cause and what to do.

    Examples
    --------
    >>> import cotail
    >>> try:
    ...     cotail.tail_index([1, 2, 3])
    ... except cotail.CotailError as error:
    ...     print(error)
    data has too few rows: 3. Give at least 10, a row per claim.
    """


class UndefinedError(CotailError):
    """The arguments are valid, but on these claims the figure asked for does not exist.

    Examples
    --------
    >>> import cotail
    >>> try:
    ...     cotail.tail_model("two-point", [0.1, 0.2]).pdf(0.5, 0.5)
    ... except cotail.UndefinedError as error:
    ...     print(error)
    This dependence function has kinks, so it has no density.
    """
