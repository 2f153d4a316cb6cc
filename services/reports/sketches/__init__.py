"""Dimensioned sketches."""
from markupsafe import Markup
def sketch(member, language): return None
def elevation(request, language): return Markup("")
