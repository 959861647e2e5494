"""Failure probabilities and quantiles beyond the data, after Drees and de Haan."""
