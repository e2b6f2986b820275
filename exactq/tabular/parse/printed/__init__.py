"""What programs print: literals, labelled values, and the margins of displays."""
