"""From a grammar to generation tables: the normal form, inversion, then states and entries."""
