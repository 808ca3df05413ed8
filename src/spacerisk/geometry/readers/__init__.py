"""Readers of mesh and CAD files. `spacerisk.geometry.cad.read_cad` picks the right one."""
