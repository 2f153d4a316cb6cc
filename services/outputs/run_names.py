"""People count runs from 1, and know each by its motion. A result has only their indices, from 0."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from rules.building.result_types import Shaking
from services.outputs.formats import number_text

# A stored message names a run by its JSON path, in either language. The path of a field, such as `motions[0].scale`,
# stays as it is.
_PATH = re.compile(r"(?P<start>^|(?<=\. ))?\b(?P<list>runs|motions)\[(?P<index>\d+)\](?!\.\w)", re.ASCII)


@dataclass(frozen=True)
class RunNames:
    """The number always comes with the name, since several runs may have the same motion."""

    runs: Sequence[Shaking] = ()
    translate: Callable[[str], str] = str

    def motion(self, index: int) -> str:
        name, scale = self.runs[index]["ground"]["name"], self.runs[index]["scale"]
        return name if scale == 1 else f"{name} × {number_text(scale)}"

    def name(self, index: int) -> str:
        """Name a run inside a sentence."""
        _ = self.translate
        return _("run {number} ({motion})").format(number=index + 1, motion=self.motion(index))

    def title(self, index: int) -> str:
        return _capitalised(self.name(index))

    def in_text(self, message: str) -> str:
        """Replace each path of a run or a motion in a stored message with its name."""
        return _PATH.sub(self._named, message) if self.runs else message

    def _named(self, path: re.Match[str]) -> str:
        _, index = self.translate, int(path["index"])
        if index >= len(self.runs):
            return path[0]
        of_motion = _("motion {number} ({motion})").format(number=index + 1, motion=self.motion(index))
        name = self.name(index) if path["list"] == "runs" else of_motion
        return name if path["start"] is None else _capitalised(name)


NO_RUNS = RunNames()


def _capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]
