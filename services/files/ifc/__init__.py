"""Reads the braces of an IFC model. IfcOpenShell is an extra, so it is imported only when a model is read."""

from pathlib import Path

from services.files.elements import Element, Selection
from services.foundations.settings import MB, Settings


def read_ifc(path: Path | str, selection: Selection, max_bytes: int = Settings.max_model_mb * MB) -> list[Element]:
    """Reads the chosen braces. `max_bytes` limits what an archive may unpack to."""
    from services.files.ifc.braces import braces
    from services.files.ifc.opening import open_ifc

    return braces(*open_ifc(Path(path), max_bytes), selection)
