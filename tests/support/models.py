"""Models for the solver, from the JSON that a request would hold."""

from api_spec import frames
from api_spec.base import load
from rules.building.frame import frame_of


def load_frame(frame):
    return frame_of(load(frames.Frame(), frame))
