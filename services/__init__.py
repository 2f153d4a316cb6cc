"""Use cases, and the thin edges around them."""
