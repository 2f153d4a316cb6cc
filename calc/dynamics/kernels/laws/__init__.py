"""The laws of elements with one force. A trial reads the `last_` columns, and only a commit writes them."""
