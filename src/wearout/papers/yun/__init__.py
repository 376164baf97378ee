"""Yun: a repair cost limit, with imperfect repair and inspection error."""
