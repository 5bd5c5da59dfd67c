"""The public calls, in the caller's labels. A new argument or its documentation belongs here."""
