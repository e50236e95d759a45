"""What is played in many notes, or with the foot, and written as one sign."""
