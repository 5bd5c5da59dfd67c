"""Turn the bytes of a file into a graph, or into columns.

Change this folder for a new file format, compression or encoding. `registry` lists the formats,
`formats` has their readers, and `load` is the way in. What a table's columns mean is decided in
`tables`, and timetables are read in `fleets`.
"""
