"""Judge another solver's numbers against the exact ones."""
