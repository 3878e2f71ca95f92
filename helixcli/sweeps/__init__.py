"""Many analyses of one antenna: over a grid of values, or over its tolerances."""
