"""Population rasters: their file formats, their projections, and reading them a window at a time."""
