"""Step 3. Split the box into cells: by optimal policy, and by each comparison in a claim."""
