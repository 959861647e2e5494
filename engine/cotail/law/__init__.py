"""The fitted law: one distribution of a claim, held as weighted scenarios, and draws of it.

docs/law.md gives the mathematics. Throughout the package:

- *hazard* is the cumulative hazard h = −log P(X > x) among a line's non-nil amounts, which is the
  amount on a standard exponential scale. A nil amount has the hazard −∞;
- m is the number of a line's non-nil amounts, and *rank* counts from the largest;
- a *draw* is one of the ``DRAWS`` laws whose spread gives the intervals.
"""
