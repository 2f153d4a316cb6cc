"""What the commands and the scripts share: reading the user's own files, and computing with no server."""
