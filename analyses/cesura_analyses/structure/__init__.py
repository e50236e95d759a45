"""What the analyses of cadences and of form share. Only `loop` and `voices` do without numpy."""
