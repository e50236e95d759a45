"""From Verovio's SVG to display lists. It runs in the worker, and imports no Qt."""
