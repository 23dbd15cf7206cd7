"""The same jerk-limited problem in CasADi with IPOPT. Only the solve is timed, not building the programme."""

import casadi
import numpy as np
from given_path import GivenPath
from timing import measure, read_inputs, report

# The limits are imposed at the nodes alone, so the grid must be fine for the travel time to be a fair optimum.
INTERVALS = 400


def grid_of(given):
    """Even steps within each segment, and finer ones towards the two rests."""
    step = given.length / INTERVALS
    inner = [np.linspace(a, b, int((b - a) / step) + 2) for a, b in zip(given.joints, given.joints[1:])]
    near_rest = 0.9 * step * np.linspace(0, 1, 6)[1:] ** 3 / 2
    return np.unique(np.concatenate([*inner, near_rest, given.length - near_rest]))


def planner_for(request):
    given = GivenPath(request)
    limits, grid = given.limits, grid_of(given)
    count, lengths = len(grid), np.diff(grid)
    speed, acceleration, duration = (casadi.SX.sym(name, size) for name, size in (("v", count), ("a", count), ("h", count - 1)))
    first, last = acceleration[:-1], acceleration[1:]
    equations = casadi.vertcat(
        speed[:-1] + duration * (first + last) / 2 - speed[1:],
        duration * (speed[:-1] + duration * (2 * first + last) / 6) - lengths,
    )
    jerks = casadi.vertcat(*(sign * (last - first) - limits["max_jerk"] * duration for sign in (1, -1)))
    programme = {"x": casadi.vertcat(speed, acceleration, duration), "f": casadi.sum1(duration), "g": casadi.vertcat(equations, jerks)}
    solver = casadi.nlpsol("speed", "ipopt", programme, {"print_time": False, "ipopt": {"print_level": 0, "sb": "yes", "tol": 1e-5}})
    moving = np.r_[0, np.ones(count - 2), 0]
    caps = given.speed_caps(grid) * moving
    guess = np.minimum(caps[1:-1].min(), np.sqrt(limits["max_acceleration"] * np.minimum(grid, given.length - grid))) / 2
    arguments = {
        "x0": np.r_[guess, np.zeros(count), 2 * lengths / (guess[1:] + guess[:-1])],
        "lbx": np.r_[np.zeros(count), -limits["max_deceleration"] * moving, np.zeros(count - 1)],
        "ubx": np.r_[caps, limits["max_acceleration"] * moving, np.full(count - 1, np.inf)],
        "lbg": np.r_[np.zeros(2 * count - 2), np.full(2 * count - 2, -np.inf)],
        "ubg": 0,
    }

    def plan():
        travel_time = float(solver(**arguments)["f"])
        if not solver.stats()["success"]:
            raise RuntimeError(solver.stats()["return_status"])
        return travel_time

    return plan


planners = [planner_for(request) for request in read_inputs()]
report(measure(planners), [plan() for plan in planners])
