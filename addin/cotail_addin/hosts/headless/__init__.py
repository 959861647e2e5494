"""Recalculation without a spreadsheet program, on formualizer."""
