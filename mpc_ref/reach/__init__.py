"""Reachability from a chain cover. Changes to the index, closure or reduction belong here."""
