"""Projects of NASA's DAS and ESA's DRAMA, read as the text of a model file."""
