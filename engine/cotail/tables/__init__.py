"""Tables with named columns, read by a schema from data frames, ranges and files alike."""
