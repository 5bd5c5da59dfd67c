"""One reader for each file format. A new one also needs a row in `readers.registry`."""
