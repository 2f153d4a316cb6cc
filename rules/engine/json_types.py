"""JSON whose shape is not known in advance."""

from typing import Any, TypeAlias

Json: TypeAlias = dict[str, Any]
