"""Our figures beside those of R's evd."""
