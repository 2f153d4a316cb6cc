"""The columns of a frame that govern each storey, for whatever shows them."""

from itertools import groupby
from typing import NamedTuple

from api_spec.analyses import AnalysisResult
from rules.building.result_types import ColumnForces


class StoreyColumns(NamedTuple):
    """The worst column of a storey under each rule."""

    compression: ColumnForces
    tension: ColumnForces
    interaction: ColumnForces

    @property
    def distinct(self) -> list[ColumnForces]:
        """Tension governs nothing in a storey that has none."""
        shown = [self.compression, self.interaction, *([self.tension] if self.tension["tension_kn"] else [])]
        return sorted({column["line"]: column for column in shown}.values(), key=lambda column: column["line"])


def governing_columns(result: AnalysisResult) -> list[StoreyColumns]:
    """There are none for a shear model, after a breakdown, or in a result of release 0.1.0."""
    storeys = (list(columns) for _, columns in groupby(result.get("columns", ()), lambda column: column["storey"]))
    return [
        StoreyColumns(
            max(columns, key=lambda column: column["compression_kn"] / column["compressive_strength_kn"]),
            max(columns, key=lambda column: column["tension_kn"] / column["squash_load_kn"]),
            max(columns, key=lambda column: column["interaction"]),
        )
        for columns in storeys
    ]
