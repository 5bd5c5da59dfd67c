"""The public calls, in the caller's labels."""
