"""The fitted law: one distribution of a claim, held as weighted scenarios, and draws of it."""
