"""Workbook writers."""
