"""The wedge joint's equations on arrays, with the rows along the first axis."""

import numpy as np

from calc import wedge_joint as eq

DISTANCES = np.array([[100.0, 300.0], [200.0, 300.0], [100.0, 300.0]])  # three rows of two joints


def test_rows_are_reduced_for_each_joint():
    assert eq.strength(10, 2, 2, DISTANCES).tolist() == [16000, 36000]
    assert eq.outer_row(DISTANCES).tolist() == [200, 300]
    assert eq.count_rows(DISTANCES).tolist() == [3, 3]


def test_only_the_later_of_equal_rows_is_a_repeat():
    assert eq.earlier_repeats(DISTANCES).tolist() == [[0, 0], [0, 1], [1, 2]]


def test_the_splice_moment_governs_the_bracket_on_a_short_span():
    assert eq.bracket_moment(100, 80, np.array([10000, 2000]), 500).tolist() == [100, 160]
