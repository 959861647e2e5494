"""Views from outside the listing, blended with its fit into one law."""
