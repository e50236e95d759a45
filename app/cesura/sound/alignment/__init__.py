"""Finding when each attack of a score sounds in a recording.

`route.py` finds the way through the repeats roughly, and `timing.py` then places each attack.
"""
