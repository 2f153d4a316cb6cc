import numpy as np  # noqa: F401  # loads the library whose threads are counted
from threadpoolctl import threadpool_info, threadpool_limits

from calc.threads import one_blas_thread


def threads():
    return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}


def test_the_limit_lasts_until_the_last_user_leaves():
    with threadpool_limits(2, "blas"):
        before = threads()
        with one_blas_thread():
            assert threads() <= {1}
            with one_blas_thread():
                assert threads() <= {1}
            assert threads() <= {1}
        assert threads() == before
