"""This package computes the time histories of buildings and of single members.

`models` and `laws` describe a building. `frame` or `shear` numbers its `parts`, and `structure` assembles them. `run`
shakes it and returns a `response`, and `imposed_history` tests one member. Only those two import Numba, to call the
compiled solver in `kernels`.
"""
