"""From answers to text, tables, JSON, DOT, GFA and pictures."""
