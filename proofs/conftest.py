from proofs.record import NAMES

# Importing a proof checks it. That is left to the tests, so that a broken proof fails one of
# them and does not stop the collection of the rest.
collect_ignore = [f"{name}.py" for name in NAMES]
