"""Measures varsmt beside its peers, and writes the figures into the manual."""
