"""Reading claims from files, and writing files safely."""
