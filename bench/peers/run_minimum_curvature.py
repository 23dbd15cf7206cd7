"""The minimum-curvature line of trajectory-planning-helpers: splines, then its quadratic programme. It gives no speeds."""

import numpy as np
from timing import measure, read_inputs, report
from trajectory_planning_helpers.calc_splines import calc_splines
from trajectory_planning_helpers.opt_min_curv import opt_min_curv


def planner_for(request, lines):
    track = np.array([[point[name] for name in ("x", "y", "widthRight", "widthLeft")] for point in request["waypoints"]])
    parameters = request["parameters"]
    curvature = np.tan(parameters["vehicle.max_steering_angle"]) / parameters["vehicle.wheelbase"]
    index = len(lines)
    lines.append(None)

    def plan():
        *_, matrix, normals = calc_splines(np.vstack([track[:, :2], track[:1, :2]]))
        shifts, _ = opt_min_curv(track, normals, matrix, curvature, 2 * parameters["vehicle.radius"])
        lines[index] = (track[:, :2] + shifts[:, None] * normals).tolist()

    return plan


lines = []
report(measure([planner_for(request, lines) for request in read_inputs()]), lines)
