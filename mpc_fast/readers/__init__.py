"""From files to graphs. `formats` is the table of readers; `load` is the way in."""
