"""The fast route: one sequence, which depends only on the law and rho, gives everything."""
