"""Runs the workers, and carries the messages that wake them and the requests that wait for them."""
