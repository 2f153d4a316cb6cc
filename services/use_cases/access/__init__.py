"""Who may do what: keys, and the reviews that they sign."""
