"""The checkout's results beside the release's: `make compare`."""
