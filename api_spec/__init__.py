"""Schemas of everything on the wire. `openapi.json` is generated from them and from the routes."""
