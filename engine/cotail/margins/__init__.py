"""One column at a time: tail estimators, likelihood fits and the choice of k."""
