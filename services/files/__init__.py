"""Readers of what users send: text in any common encoding, and JSON."""
