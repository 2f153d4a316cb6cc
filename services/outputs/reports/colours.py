"""The colours that plots and sketches share."""

INK, MUTED, RULE, ACCENT, FAIL = "#1a1a1a", "#666666", "#cccccc", "#1f5f8b", "#b3261e"
GIVEN = "#d9822b"  # of what another program gives, beside our own
