"""Dimensioned sketches of specimens with their loads."""
