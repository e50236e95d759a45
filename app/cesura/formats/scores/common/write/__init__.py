"""Working out how a score is written: voices, ties, rests, tuplets, beams and accidentals."""
