"""Every equation says where it comes from."""

import importlib
import pkgutil
import re

import pytest

import calc
from calc.equation import Equation

CITATION = re.compile(r"\b([Ee]qs?\. \d+|derived|back-solved|assumed|textbook|AISC \d+|from Sitler)")
MODULES = [module.name for module in pkgutil.walk_packages(calc.__path__, "calc.") if module.name != "calc.arithmetic"]


def equations_in(module):
    found = vars(importlib.import_module(module)).values()
    return [each.function for each in found if isinstance(each, Equation) and each.function.__module__ == module]


@pytest.mark.parametrize("module", MODULES)
def test_each_equation_cites_its_paper_or_says_that_it_is_in_none(module):
    assert [each.__name__ for each in equations_in(module) if not CITATION.search(each.__doc__ or "")] == []


def test_the_equations_are_found():
    assert "calc.restrained_brace" in MODULES
    assert "stability_limit" in [each.__name__ for each in equations_in("calc.restrained_brace")]
