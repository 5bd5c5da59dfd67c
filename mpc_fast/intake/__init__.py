"""The door: any kind of graph is checked, numbered and ordered here, once."""
