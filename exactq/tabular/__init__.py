"""The one reader for files as people save them."""
