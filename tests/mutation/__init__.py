"""Does a test fail when a safeguard or a tuned constant is taken out of the engine?"""
