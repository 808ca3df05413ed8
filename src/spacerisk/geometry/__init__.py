"""Shapes, CAD readers, the ray caster and cross-sections."""
