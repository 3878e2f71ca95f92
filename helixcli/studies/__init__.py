"""What is built on a model: curves, patterns, the report, designs, sweeps and the outline."""

REFERENCE = 50.0  # ohm, unless the user gives another
