"""These are the details of the events that send a running job back to its queue."""

from collections.abc import Mapping
from typing import Any

HANDED_BACK = {"reason": "the worker stopped", "code": "worker_stopped"}
LEASE_EXPIRED = {"reason": "the lease expired", "code": "lease_expired"}
_HANDED_BACK_IN_0_1_0 = {"reason": "the worker stopped"}  # that release stored no code


def was_handed_back(details: Mapping[str, Any]) -> bool:
    return details.get("code") == HANDED_BACK["code"] or details == _HANDED_BACK_IN_0_1_0
