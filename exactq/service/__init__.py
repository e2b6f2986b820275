"""Service laws. Each gives the distribution of the arrivals during one service."""
