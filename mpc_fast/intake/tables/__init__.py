"""From a table to a graph, whether the table is text, a spreadsheet, JSON or a data frame.

`roles` finds what each column is from the first rows. The table then codes those columns in
full, and `edges` turns the codes into edges.
"""
