"""From a solver's table to the numbers and actions that an audit compares."""
