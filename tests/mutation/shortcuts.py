"""Branches that only save time, so that no answer changes without them."""

SHORTCUTS = {}
