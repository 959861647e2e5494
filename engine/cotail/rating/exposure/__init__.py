"""Exposure rating: a risk profile and its curves, as a model of the year's claims."""
