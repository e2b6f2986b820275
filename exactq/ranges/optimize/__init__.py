"""Step 4, for an expression. Find its greatest value over the cells."""
