"""The documents that an applicant files, as Word files.

`odar`, `fcc` and `esa` are the outlines, which put the `topics` in order on a `draft`. That gives plain `blocks`, which
`layout` paginates and `word` writes.
"""
