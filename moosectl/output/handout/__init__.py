"""One printed page about a plan, for readers who know neither the program nor its keys."""
