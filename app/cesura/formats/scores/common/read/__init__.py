"""What the score readers share: the draft that they fill, and how it becomes a `Score`."""
