"""End of life: orbit decay, disposal manoeuvres, collision avoidance and re-entry survival."""
