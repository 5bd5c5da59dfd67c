"""Check, number and order the caller's input, once. A new form of input belongs here."""
