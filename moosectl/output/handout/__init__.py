"""The printed pages about a plan, for readers who know neither the program nor its keys."""
