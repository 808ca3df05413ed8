"""People on the ground, and what falling fragments do to them."""
