"""Translating a MuseScore file into MusicXML, which is then read and engraved as any other."""
