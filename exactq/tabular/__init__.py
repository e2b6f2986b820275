"""The one reader for files as people save them. It has four stages.

1. Parse: `parse/` turns bytes into cells and accounts for each line. `load` picks the parser.
2. Type: `kinds` gives each column a type from its cells.
3. Describe: a caller lists its `Role`s, each with its names and types. `logs/names` has a log's,
   and `auditor/input/roles` an audit's.
4. Resolve: `roles.resolve` matches columns to roles, or refuses with the candidates.
"""
