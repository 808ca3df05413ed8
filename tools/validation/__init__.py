"""Our figures beside papers, closed forms and peers: one module per area, with `TITLE` and `markdown()`."""
