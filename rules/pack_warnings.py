"""What a rule pack may have meant to declare, and does not. Kentei starts, but says so."""

import os
import re
import sys
from collections.abc import Collection, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from rules.engine import Rule
from rules.engine.declarations import declared_in, unread_in

_RULE_CLASS = re.compile(rb"""^ *class \w+\([^)]*Rule\b|^ +id = ["']\w+\.\w+["']""", re.MULTILINE)


def module_warnings(modules: Sequence[Any], imported: Collection[int]) -> Iterator[str]:
    """`imported` holds the `id` of each declaration that the kind has without these modules."""
    for module in modules:
        name = getattr(module, "__name__", type(module).__name__)
        if all(id(item) in imported for item in declared_in([module])):
            yield f"the module {name} declares nothing"
        for value, cause in unread_in(module):
            yield f"{name}.{value} may hide rules, since {cause}. Use a list"


def unused_rules(defined: Iterable[type[Rule]], used: Collection[type[Rule]]) -> Iterator[str]:
    for rule in defined:
        is_template = rule.__name__.startswith("_") and rule.__subclasses__()
        if rule not in used and not is_template:
            yield f"the rule {rule.id} of {rule.__module__} is not checked, since no listed module holds it"


def unimported_rules(package: str) -> Iterator[str]:
    """A module that was forgotten is seldom imported, so its source is read, and not run."""
    for folder in getattr(sys.modules.get(package), "__path__", ()):
        for file in sorted(Path(folder).rglob("*.py")):
            name = ".".join((package, *file.relative_to(folder).with_suffix("").parts)).removesuffix(".__init__")
            if name not in sys.modules and os.access(file, os.R_OK) and _RULE_CLASS.search(file.read_bytes()):
                yield f"the rules of {name} are not checked, since that module is not listed"
