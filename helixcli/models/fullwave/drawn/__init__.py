"""The moment method for a [drawing]: its mesh, its ports, and the model that reports on them."""
