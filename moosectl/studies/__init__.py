"""Many solves, gathered into tables."""
