"""Search ranges of parameters for a model on which a solver goes wrong, and shrink it."""
