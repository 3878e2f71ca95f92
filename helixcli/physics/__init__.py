"""The numerical core: arrays in, arrays out, in SI units and radians. Time goes as exp(+jwt)."""
