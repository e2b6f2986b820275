"""The claim language: its grammar, its tree and its meaning."""
