"""Layers and their prices, from any model of a year's claims."""
