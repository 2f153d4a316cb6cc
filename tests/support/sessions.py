"""A Flask test client that uses the pages as a browser does."""

import re


def token(client, path="/sign-in"):
    return re.search(r'name="csrf_token" value="([^"]+)"', client.get(path).text)[1]


def signed_in(app, secret):
    client = app.test_client()
    assert client.post("/sign-in", data={"key": secret, "csrf_token": token(client)}).status_code == 303
    return client
