"""When to replace equipment that wears, breaks and gets repaired."""
