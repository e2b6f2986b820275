"""The kernel's record, for a reader. Nothing here is trusted to prove anything.

`formulas` writes one formula, `outline` chooses the steps to show, `layout` puts them in order,
and `text` and `latex` set them. `overview` writes the pages in front.
"""
