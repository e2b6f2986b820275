"""Theorems for all parameters, one file each, about the formulas that exactq ships."""
