"""What monitors ask: whether the service is ready, and how its jobs fare."""
