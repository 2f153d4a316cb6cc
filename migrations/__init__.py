"""Alembic migrations, shipped in the wheel. `services.store.schema` runs them."""
