"""One mark that serves two sections of a model."""

import pytest

from services.files.elements import Selection
from services.files.join import join
from services.files.schedules import read_schedule
from services.files.stbridge import read_stbridge
from services.foundations.settings import Settings
from tests.slips.endings import HERE


@pytest.mark.parametrize(("second", "warned"), [(b"22x180", True), (b"22x120", False)])
def test_the_shapes_of_st_bridge_sections_are_compared(second, warned):
    model = (HERE / "models/one_mark_two_floors.stb").read_bytes().replace(b"22x180", second)
    rows = read_schedule((HERE / "models/v1_no_length.csv").read_bytes(), Settings(), partial=True)
    braces = join(read_stbridge(model, Selection()), rows)
    assert ["repeated_mark" in {warning["id"] for warning in brace.warnings} for brace in braces] == [warned] * 2
