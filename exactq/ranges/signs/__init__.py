"""Step 2. Find where a function of rho alone is positive, zero or negative."""
