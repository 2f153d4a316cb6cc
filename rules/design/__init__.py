"""The search for a design that passes: sizing over a grid, and hints for one member."""
