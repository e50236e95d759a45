"""Bytes from and to the disk, within limits. Nothing here knows of music."""
