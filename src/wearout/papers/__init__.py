"""The five papers: each one's example as a scenario, its own equations, and its claims as checks.

A paper's mistakes live here, never in the model.
"""
