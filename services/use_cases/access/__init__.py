"""Keys decide who may do what, and a review names the holder of its key."""
