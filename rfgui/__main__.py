"""`python -m rfgui` is the `rfgui` command."""

from rfgui.cli.entry import main

if __name__ == "__main__":
    main()
