"""Reading MusicXML, and the labels in it."""
