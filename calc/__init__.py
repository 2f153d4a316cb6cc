"""This package holds the mechanics. It takes numbers and returns numbers."""
