"""Kernels that are generated from planned formulas, for arrays too large to pass over often.

`schedule` chooses what each kernel computes, `terms` writes that out for one cell, and `rows`
orders the cells and shares them among threads. `assembly` and `compiler` then make machine code.
Where there is no compiler, `interpreter` runs the same terms with NumPy.
"""
