"""A module per command, each with `add_arguments(parser)` and `run(arguments, home) -> exit status`."""
