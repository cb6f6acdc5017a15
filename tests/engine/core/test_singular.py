import numpy as np
import pytest

from cointegrate.engine.core.singular import left_singular


@pytest.mark.parametrize("shape", [(5, 4), (2, 6), (21, 20)])
def test_jacobi_rotations_agree_with_lapack(shape):
    matrices = np.random.default_rng(0).normal(size=(20, *shape))
    (values, vectors), wanted = left_singular(matrices), np.linalg.svd(matrices, full_matrices=False)
    np.testing.assert_allclose(values, wanted.S, rtol=1e-9)
    np.testing.assert_allclose(np.abs(vectors), np.abs(wanted.U), atol=1e-9)
