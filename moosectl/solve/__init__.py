"""Steady states, paths, rules and their verification. No files, no printing."""
