"""A module for each command, which holds a function `command` or a Typer `app`."""
