"""What the cells of a table mean: numbers stored as text, headings, totals and units."""
