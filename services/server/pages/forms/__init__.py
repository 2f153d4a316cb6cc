"""The pages that take input: a check, a record, an analysis. A control is named by its path in the request."""
