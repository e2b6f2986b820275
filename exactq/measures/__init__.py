"""The ordinary measures of the M/G/1 and M/G/1/K queues."""
