"""The options of a file that holds another program's results."""

from api_spec.base import ListOf, Number, OneOf, Request, Text
from rules.engine.bounds import Bounds

QUANTITIES = ("displacement", "rotation", "force", "moment", "drift", "floor_displacement")
TIME_STEP = Bounds(at_least=1e-6, at_most=10)


class ResultFile(Request):
    """A file of results. The options give what the file does not state; one that contradicts it is refused."""

    file = Text("Its relative path, which over HTTP is the file name of its part", 500, required=True)
    inside = Text("The one file to read, if `file` is a zip of several. Without it, all are read", 500)
    case = Text("The load case that the file holds, where it does not name its cases")
    quantity = OneOf(QUANTITIES, "What the columns hold. Floor displacements start at the ground or the lowest floor")
    unit = Text("The unit of the values, such as m, mm, in, kN, kip, kN-m or rad. It is never guessed")
    elements = ListOf(Text(), "The id of the element in each column, in the recorder's order", at_least=1)
    storeys = ListOf(Text(), "The storey of each column of drifts or floors. The default is the request's", at_least=1)
    dt_s = Number("The time step, where the file has no time column", TIME_STEP)
    duration_s = Number(
        "The expected duration of each case in the file. A shorter history makes the assessment incomplete"
    )
    free_vibration_s = Number("The time at the end of each case in which the ground is at rest")
    cases_named = ListOf(Text(), "Cases of a table to read although their type does not end in `Hist`", at_most=1000)
