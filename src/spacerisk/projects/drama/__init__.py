"""The inputs and results of ESA's DRAMA 3: OSCAR for the lifetime, and SARA for re-entry."""
