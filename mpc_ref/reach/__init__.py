"""Who reaches whom, from a chain cover: the index, the closure and the reduction."""
