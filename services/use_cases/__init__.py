"""What the service does for a caller. Each use case owns its transaction."""
