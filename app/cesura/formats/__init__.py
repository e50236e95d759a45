"""Reading and writing scores and labels. `registry.py` lists every format."""
