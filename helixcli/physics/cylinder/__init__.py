"""Fields on the layered cylinder: its Green's function (eqs. E4 to E11) and radiation (eqs. E33 to E36).

`stack` describes the layers, and `waves` the points of the spectrum. `layers` gives each layer's admittances,
which `green` combines. `radiation` and `surface_waves` find where a source's power goes.
"""
