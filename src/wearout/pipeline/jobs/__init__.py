"""A module for each rule. Its `run` works in the results folder and returns the files to write."""
