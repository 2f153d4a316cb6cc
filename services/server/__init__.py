"""Joins the API and the pages in one application, and serves it."""
