"""Claims: the paper's results and the user's own, each judged on one instance."""
