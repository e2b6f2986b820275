"""Stage 1: one parser for each format turns bytes into cells, and accounts for each line."""
