"""Hunting records, as registers export them."""
