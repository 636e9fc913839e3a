"""`python -m mmsopt`."""

from mmsopt.cli.app import main

if __name__ == "__main__":
    main()
