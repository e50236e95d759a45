"""Writing MusicXML 4.0, and labels into it."""
