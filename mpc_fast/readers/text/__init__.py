"""Steps that text formats share. Change this for encodings, delimiters, quotes or comments."""
