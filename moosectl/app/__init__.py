"""The browser app: a third thin front over `commands/`."""
