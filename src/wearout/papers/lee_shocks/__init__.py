"""Lee: replacement at shock n or at a damage level, and the value of monitoring."""
