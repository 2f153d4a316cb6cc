import numpy as np
import orjson

from services.foundations.canonical import canonical
from services.foundations.wording import storable


def test_any_argument_can_be_stored():
    arguments = {"values": ["a\0\ud800", 10**30, float("nan"), np.float64(1.5), 2, None]}
    stored = orjson.loads(canonical(storable(arguments)))
    assert stored == {"values": ["a\\u0000\\ud800", str(10**30), "nan", 1.5, 2, None]}
