"""Holds varsmt against z3 on seeded random problems."""
