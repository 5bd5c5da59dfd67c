"""Each kind of question, reduced to a flow on vertex numbers. A new kind belongs here."""
