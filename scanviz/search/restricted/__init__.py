"""Branch and bound over connected sets, for Tango's restriction or a limit on weight."""
