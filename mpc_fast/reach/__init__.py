"""Who reaches whom: the index, the closure and the reduction."""
