"""Make the tables and pictures of the tutorial by running `mpc_ref`."""
