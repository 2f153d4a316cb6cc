"""This package computes the time histories of buildings and of single members.

`models` and `laws` describe a building. `frame` or `shear` numbers its `parts`, and `structure` assembles them. `run`
shakes it and returns a `response` with its `member_peaks`, and `imposed_history` tests one member. Only `run` and
`imposed_history` import Numba, to call the compiled solver in `kernels`. `warm_up` compiles it in advance.
"""
