"""Write graphs and results as text, CSV, JSON, DOT, GFA, FASTA, pictures and charts.

A new output format, or a change to how a result or a picture looks, goes here.
"""
