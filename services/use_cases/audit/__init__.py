"""Keeps and verifies the audit trail, which is a hash chain for each project."""
