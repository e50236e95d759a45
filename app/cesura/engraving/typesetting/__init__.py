"""From the bars of a piece to systems that fill the width."""
