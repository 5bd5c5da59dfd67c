"""Graphs whose vertices are numbers. A new order or search belongs here."""
