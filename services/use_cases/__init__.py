"""These are the things that the service does for a caller. Each use case owns its transaction."""
