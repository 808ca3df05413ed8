"""Results for people: the terminal summary, JSON, CSV and the HTML report."""
