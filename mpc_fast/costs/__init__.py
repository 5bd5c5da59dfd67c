"""Minimum-cost flows, and the paths that gain the most. A new solver for costs goes here."""
