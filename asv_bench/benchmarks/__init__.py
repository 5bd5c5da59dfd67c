"""What asv tracks, and the graphs and peers that it shares with `compare`."""
