"""The `pnc` command."""
