"""Reads tables, numbers and YAML as people really save them, and writes files safely."""

from wearout.files.numbers import PrintedNumber, read_number
from wearout.files.tables import TextTable, read_table
from wearout.files.writing import csv_text, unescape_cell, write_atomically
from wearout.files.yaml_file import read_yaml

__all__ = [
    "PrintedNumber",
    "TextTable",
    "csv_text",
    "read_number",
    "read_table",
    "read_yaml",
    "unescape_cell",
    "write_atomically",
]
