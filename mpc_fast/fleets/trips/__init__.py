"""Timetables: from rows and tables of trips to the arrays that the fleet solver takes.

Change this for a new name of a trip's column, a new way to write times, or new driving times.
"""
