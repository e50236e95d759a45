"""Display lists of symbols, lines and text: measuring, changing and painting them."""
