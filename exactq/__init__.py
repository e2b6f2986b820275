"""Exact and certified answers for the smart customer at an M/G/1 queue.

The model is that of A. Mandelbaum and U. Yechiali, Management Science 29(2), 1983.
"""

import lazy_loader

__version__ = "0.1.0"

# The public names are listed in __init__.pyi. Each is imported when it is first used.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
