"""A sparse matrix that can only multiply. Importing SciPy's would slow a small run by a tenth."""

import numpy as np
from attrs import frozen

from termcore.algebra import Values


@frozen(eq=False)
class Sparse:
    """Entries at the same place add up."""

    values: Values
    rows: Values
    columns: Values
    shape: tuple[int, int]

    def __matmul__(self, vector: Values) -> Values:
        terms = vector.take(self.columns)
        terms *= self.values
        return np.bincount(self.rows, terms, self.shape[0])
