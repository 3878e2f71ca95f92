"""The command line: the group, what commands share, and one short module a command."""
