"""The moment method as a model of a case. It has the case's drawing solved, and words the findings."""
