"""Tells a project's receivers of each job that ends and of each review."""
