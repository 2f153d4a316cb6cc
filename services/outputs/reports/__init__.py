"""Calculation sheets: one self-contained HTML file for a job, from the stored numbers."""
