"""toppra on 200 nodes, with no jerk limit. The speed caps are worked out before the clock starts."""

import numpy as np
import toppra
from given_path import GivenPath
from timing import measure, read_inputs, report

NODES = 200


def planner_for(request):
    given = GivenPath(request)
    grid = np.linspace(0, given.length, NODES)
    bounds = {distance: np.array([[-cap, cap]]) for distance, cap in zip(grid, given.speed_caps(grid))}
    accelerations = np.array([[-given.limits["max_deceleration"], given.limits["max_acceleration"]]])

    def plan():
        path = toppra.SplineInterpolator([0, given.length], [[0], [given.length]])
        constraints = [
            toppra.constraint.JointVelocityConstraintVarying(bounds.get),
            toppra.constraint.JointAccelerationConstraint(accelerations),
        ]
        solver = toppra.algorithm.TOPPRA(constraints, path, gridpoints=grid, parametrizer="ParametrizeConstAccel")
        return solver.compute_trajectory(0, 0).duration

    return plan


planners = [planner_for(request) for request in read_inputs()]
report(measure(planners), [plan() for plan in planners])
