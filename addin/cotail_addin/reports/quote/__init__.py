"""A submission's quote as text, as JSON and as a workbook."""
