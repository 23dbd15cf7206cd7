"""pyclothoids' G1 fit, or its three-clothoid G2 fit if the ends have curvatures, through its Python binding."""

from functools import partial

from pyclothoids import Clothoid, SolveG2
from timing import measure, read_inputs, report

pairs = read_inputs()
if "curvature" in pairs[0][0]:
    calls = [partial(SolveG2, *(end[name] for end in pair for name in ("x", "y", "heading", "curvature"))) for pair in pairs]
    lengths = [sum(piece.length for piece in call()) for call in calls]
else:
    calls = [partial(Clothoid.G1Hermite, *(end[name] for end in pair for name in ("x", "y", "heading"))) for pair in pairs]
    lengths = [call().length for call in calls]
report(measure(calls, batch=20), lengths)
