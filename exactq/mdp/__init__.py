"""The model as a finite Markov decision process, and its file formats."""
