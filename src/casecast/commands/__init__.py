"""One module a subcommand of `casecast`."""
