"""Cell values in, cell values out: the only place that coerces."""
