"""These modules are the compiled solver, in kN, m, t and s. No kernel allocates memory.

`time_loop` takes a `general_step`, or the faster `linear_frame_steps` or `linear_shear_steps` while no stiffness
changes. A change to the equation of motion, such as a new kind of damping, belongs in all three.

The elements are in `beams_columns`, `hinges_joints`, `braces` and `storey_damping`, and the hysteresis of braces and
storey springs is in `force_laws`. `floor_results` and `brace_results` keep the results of each step.

`compiler` turns them into machine code, and `cache` keeps that. docs/solver.md explains all this at more length.
"""
