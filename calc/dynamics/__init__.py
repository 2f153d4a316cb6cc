"""Time histories of buildings. `models` goes in, `response` comes out, and only the stepping imports Numba."""
