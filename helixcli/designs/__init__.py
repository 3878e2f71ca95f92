"""From a requirement to a matched antenna: the request, the solver, each family of antennas, and advice."""
