"""The results of Mandelbaum and Yechiali (1983), under their own numbers."""
