"""`python -m priceroute.cli`, for where the `priceroute` command is not on the path."""

from priceroute.cli import main

if __name__ == "__main__":
    main()
