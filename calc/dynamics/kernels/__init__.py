"""The compiled stepping, in kN, m, t and s. All but `tables` import Numba, and none allocates memory."""
