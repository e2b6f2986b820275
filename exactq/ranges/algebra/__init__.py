"""Step 1. Write a model's quantities as functions of rho, c and f."""
