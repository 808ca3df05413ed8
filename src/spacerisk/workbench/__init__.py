"""The workbench: a local page that edits a model and shows its verdicts as they move.

Only `server` and `pages/` know of NiceGUI, and only `engine` runs analyses, through the public interface.
"""
