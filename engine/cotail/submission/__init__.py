"""From a cedant's listing, years and slip to a quote for the whole programme."""
