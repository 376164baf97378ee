"""Lai: periodic replacement with a repair cost limit, under cumulative damage."""
