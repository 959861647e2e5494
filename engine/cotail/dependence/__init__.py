"""Tail dependence estimated without a model."""
