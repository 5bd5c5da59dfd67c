"""Checks of arguments and results, and their messages. What both packages refuse belongs here."""
