"""MusicXML: plain or compressed, partwise or timewise."""
