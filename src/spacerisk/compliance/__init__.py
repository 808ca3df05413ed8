"""Standards as data, and the verdict on each of their clauses."""
