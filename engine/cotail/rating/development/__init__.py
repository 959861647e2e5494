"""How single claims develop to their ultimate amounts."""
