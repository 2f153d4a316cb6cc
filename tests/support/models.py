"""Models for the solver, from the JSON that a request would hold."""

from api_spec.base import load
from api_spec.frames import Frame
from api_spec.shear_models import ShearModel
from rules.building import frame, shear_model
from rules.building.elements import Members


def load_frame(model, members=()):
    return frame.model_of(load(Frame(), model), Members(members))


def load_shear_model(model, members=()):
    return shear_model.model_of(load(ShearModel(), model), Members(members))
