"""Tables as plain text, CSV, Markdown and LaTeX. A user's text stays text in each."""
