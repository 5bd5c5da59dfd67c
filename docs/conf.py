"""Sphinx's settings for the manual."""

project = "pathcover"
extensions = ["myst_parser"]
html_theme = "furo"
html_title = "pathcover"
html_show_copyright = False
myst_heading_anchors = 3
