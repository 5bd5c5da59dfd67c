"""The checkers behind `verify`, and the parser of the stored covers that they check.

A change to what makes a result valid or proved goes here. The checkers import no solver, so that a
fault cannot be in both. `fleets` and `schedules` have their own.
"""
