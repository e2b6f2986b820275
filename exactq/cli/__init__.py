"""The command line: options in, rendered results out, and no mathematics."""
