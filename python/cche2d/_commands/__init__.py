"""The command line. Each suite of cases has its own command.py beside it."""
