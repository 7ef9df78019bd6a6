"""Fixed harvest rules, with and without luck."""
