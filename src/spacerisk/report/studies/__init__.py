"""The reports of commands that run a model many times, or set results side by side."""
