"""Arrows, lines and slurs between notes and segments.

`gathering` finds the connectors of the whole piece, and `stretch` says how much of one lies on a
system. It is routed `over_notes` or `by_lanes`, and `route` turns that way into marks.
"""
