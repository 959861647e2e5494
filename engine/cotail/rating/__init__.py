"""From a cedant's claims and any views to a model of the treaty year. It never sees a cell."""
