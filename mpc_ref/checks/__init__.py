"""The checkers behind `verify`. They import no solver, so that a fault cannot be in both."""
