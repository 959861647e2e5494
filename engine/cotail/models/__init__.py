"""Parametric families of tail dependence, and the ways to fit and test them."""
