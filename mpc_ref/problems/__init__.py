"""Each kind of cover as a use of a solver, in vertex numbers."""
