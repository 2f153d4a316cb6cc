"""The database: tables, transactions and named queries."""
