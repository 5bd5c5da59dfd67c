"""The tests. Without this file, a library that installs its own `tests` would hide them."""
