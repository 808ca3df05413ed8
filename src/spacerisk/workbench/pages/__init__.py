"""The workbench's pages: NiceGUI's widgets, and a few of our own, over the logic of the package above."""
