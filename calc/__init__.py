"""Mechanics: numbers in, numbers out."""
