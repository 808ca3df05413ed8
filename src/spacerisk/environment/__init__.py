"""Debris and meteoroid models and file readers, all giving `flux.FluxTable`."""
