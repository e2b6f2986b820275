"""Step 5. Put points, and the parts that are not proved, in the user's terms."""
