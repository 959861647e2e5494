"""Failure probabilities, quantiles and expectations, from the fitted law or from the paper."""
