"""Readers of what users send: JSON, schedules, building models and ground-motion records."""
