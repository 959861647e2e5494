"""The estimator of Drees and de Haan, for callers who give k, ke or a named margin."""
