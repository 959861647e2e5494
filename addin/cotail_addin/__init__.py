"""Cotail in spreadsheets and on the command line."""
