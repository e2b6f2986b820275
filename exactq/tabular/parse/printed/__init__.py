"""What programs print: literals, labelled values, and Octave's saved variables."""
