"""One quote: its figures, the steps to its premiums, its assumptions and its cautions."""
