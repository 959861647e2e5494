"""How results print and plot. pandas and matplotlib are imported only when they are used."""
