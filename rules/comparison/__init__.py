"""What changed between two revisions of a design: verdicts, inputs, ratios, and whatever makes a pass easier."""
