"""Makes `python -m mpc_fast` the same as `pathcover`."""

from mpc_fast.command import main

if __name__ == "__main__":
    main(prog_name="pathcover")
