"""From a flow to paths, or to chains."""
