"""Keys for a Stack. Never make one in the shared `running`: its first key closes a store for good."""

from services.use_cases.access import keys


def new_key(stack, role="admin", project="default", name=None):
    """The secret of a new key, named after its role unless told otherwise."""
    return keys.create(stack.database, name or role, role, project)[1]


def bearer(secret):
    return {"Authorization": f"Bearer {secret}"}
