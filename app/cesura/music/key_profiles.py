"""How much each pitch class is used in a major and in a minor key, counted from the tonic."""

from collections.abc import Mapping
from types import MappingProxyType

Profile = tuple[float, ...]

KEY_PROFILES: Mapping[str, tuple[Profile, Profile]] = MappingProxyType(
    {
        # Krumhansl and Kessler (1982): listeners' ratings of probe tones.
        "krumhansl-kessler": (
            (6.35, 2.23, 3.48, 2.33, 4.38, 4.09, 2.52, 5.19, 2.39, 3.66, 2.29, 2.88),
            (6.33, 2.68, 3.52, 5.38, 2.60, 3.53, 2.54, 4.75, 3.98, 2.69, 3.34, 3.17),
        ),
        # Temperley (2007): how often each occurs in the Kostka-Payne textbook's excerpts.
        "temperley": (
            (0.748, 0.060, 0.488, 0.082, 0.670, 0.460, 0.096, 0.715, 0.104, 0.366, 0.057, 0.400),
            (0.712, 0.084, 0.474, 0.618, 0.049, 0.460, 0.105, 0.747, 0.404, 0.067, 0.133, 0.330),
        ),
        # Aarden (2003): the Essen folk songs.
        "aarden-essen": (
            (17.77, 0.146, 14.93, 0.160, 19.80, 11.36, 0.291, 22.06, 0.146, 8.155, 0.233, 4.951),
            (18.26, 0.738, 14.05, 16.86, 0.702, 14.44, 0.702, 18.62, 4.566, 1.932, 7.376, 1.756),
        ),
        # Bellman (2005), from Budge's counts of chords.
        "bellman-budge": (
            (16.80, 0.86, 12.95, 1.41, 13.49, 11.93, 1.25, 20.28, 1.80, 8.04, 0.62, 10.57),
            (18.16, 0.69, 12.99, 13.34, 1.07, 11.15, 1.38, 21.07, 7.49, 1.53, 0.92, 10.21),
        ),
        # Sapp (2011): 2 for the tonic and dominant, 1 for the rest of the scale.
        "simple": (
            (2, 0, 1, 0, 1, 1, 0, 2, 0, 1, 0, 1),
            (2, 0, 1, 1, 0, 1, 0, 2, 1, 0, 0.5, 0.5),
        ),
    }
)
"""The profiles that `rank_keys` takes, by name: twelve weights for major, and twelve for minor.

They are `krumhansl-kessler`, `temperley`, `aarden-essen`, `bellman-budge` and `simple`.
"""
