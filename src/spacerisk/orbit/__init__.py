"""Orbits, element sets, frames and attitude."""
