"""The CPU time of hints for 1,000 distinct failing timber braces."""

import time

from rules.design.hints import hints_for
from rules.engine.paths import with_values
from rules.members import check_members
from rules.registry import kinds
from rules.waivers import Waivers

if __name__ == "__main__":
    example = dict(kinds()["timber_brb"].example)
    members = [with_values(example, {"bolts.diameter_mm": 6, "length_mm": 4500 + n / 2}) for n in range(1000)]
    results, start = check_members(members), time.process_time()
    hints = hints_for(members, results, Waivers(), lambda _: None)
    print(f"{sum(len(each['hints']) for each in hints):,} hints in {time.process_time() - start:.2f} s of CPU")
