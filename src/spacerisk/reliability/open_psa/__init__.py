"""Fault trees in the Open-PSA Model Exchange Format: reading them, and writing ours."""
