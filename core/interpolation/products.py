"""The product of two large matrices.

Debian's QGIS loads GSL first, whose plain CBLAS then captures numpy's ``@`` and makes it ten times
slower. scipy calls the Fortran BLAS, which stays the fast one.
"""

from __future__ import annotations

import numpy as np
from scipy.linalg import blas


def product(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    if not first.size or not second.size:
        return first @ second
    return blas.dgemm(1.0, second.T, first.T).T  # the transposes are in Fortran's order: no copy


def triangle_product(rows: np.ndarray, symmetric: np.ndarray) -> np.ndarray:
    """Return v T for each row v, with a triangle T for which v T vᵀ = v S vᵀ: half the work."""
    if not rows.size:
        return rows
    result = blas.dtrmm(2.0, symmetric.T, rows.T).T
    result -= rows * symmetric.diagonal()
    return result
