"""Mission success over time: the ATLAS operators and the CRIOS converters of Kervarc et al. (2018)."""
