"""A network that hears beats, bars, hands and note values in piano playing."""
