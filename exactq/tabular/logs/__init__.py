"""Service times from a log: durations, start and end times, or a table of counts."""
