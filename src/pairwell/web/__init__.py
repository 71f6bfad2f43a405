"""The local page: it runs the same jobs as the command, for people without a terminal."""
