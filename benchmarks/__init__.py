"""Speed and memory beside peers: one module per area, with `TITLE` and `measure()`."""
