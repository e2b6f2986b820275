"""Until its importer reads `formats`."""

from exactq.formats.latex import tabular as tabular
from exactq.formats.latex import typeset_model as typeset_model
