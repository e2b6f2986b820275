from proofs import FOLDERS

# Importing a proof checks it. That is left to the tests, so that a broken proof fails one of
# them and does not stop the collection of the rest.
collect_ignore = list(FOLDERS)
