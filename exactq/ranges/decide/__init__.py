"""Step 4, for a claim. It holds if no cell is left in which it fails."""
