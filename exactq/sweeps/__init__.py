"""Claims over many instances, on local processes or on Dask."""
