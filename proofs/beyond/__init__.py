"""Further theorems, among them three regions on arrival under a monotone failure rate."""
