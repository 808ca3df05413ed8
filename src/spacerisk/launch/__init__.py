"""Launch risk: failure modes, the hazard along the flight, and where the pieces fall."""
