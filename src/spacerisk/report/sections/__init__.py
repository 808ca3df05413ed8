"""One module per analysis, with `TITLE`, `summary(results)`, `blocks(results)` and perhaps `exports(results)`."""
