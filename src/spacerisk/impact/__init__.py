"""Flux, geometry and ballistic limits joined into hits, failures and joint kills."""
