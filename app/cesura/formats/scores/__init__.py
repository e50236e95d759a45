"""One folder for each format that holds notes."""
