"""Alembic migrations, shipped in the wheel. `services.foundations.store.schema` runs them."""
