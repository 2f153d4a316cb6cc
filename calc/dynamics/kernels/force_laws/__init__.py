"""These laws give the force in a brace or storey spring. A trial reads the `last_` fields; a commit writes them.

A new law needs a module here, its number and fields in `row`, and its cases in `selection`. Its inputs go in
`calc.dynamics.laws`, and `calc.dynamics.law_parameters` converts them. A storey spring's law also needs a case in
`linear_shear_steps`.
"""
