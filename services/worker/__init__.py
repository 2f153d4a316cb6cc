"""Celery: messages that wake workers, and the workers themselves."""
