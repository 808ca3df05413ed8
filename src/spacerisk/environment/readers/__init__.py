"""Readers of flux files, which `recognise.read_flux_file` tells apart by their content."""
