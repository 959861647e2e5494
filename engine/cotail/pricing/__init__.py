"""Layers and annual treaties, priced from one survival curve."""
