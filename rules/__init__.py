"""The rule engine, and one declarative class for each failure mode, grouped by kind of member."""
