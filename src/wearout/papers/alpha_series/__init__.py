"""Replacement at failure N, with α-series working and repair times."""
