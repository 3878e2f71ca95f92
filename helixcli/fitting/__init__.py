"""From a measured reflection to the case that explains it."""
