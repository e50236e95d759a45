"""From music to systems and lanes, on screen and in print."""
