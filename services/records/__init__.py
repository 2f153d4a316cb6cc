"""Ground-motion records: their upload, and what is told about them."""
