"""Timetables: from rows and tables of trips to the arrays that the fleet solver takes."""
