"""What the formats of scores share."""
