"""The model file: reading, units, checks, and errors with line numbers."""
