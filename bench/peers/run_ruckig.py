"""Ruckig's one-axis `calculate`, through its Python binding, on inputs that are built before the clock starts."""

from functools import partial

from ruckig import InputParameter, Ruckig, Trajectory
from timing import measure, read_inputs, report

solver, trajectory = Ruckig(1), Trajectory(1)


def input_for(line):
    given = InputParameter(1)
    given.current_velocity, given.target_velocity = [line["start"]["speed"]], [line["goal"]["speed"]]
    given.target_position = [line["length"]]
    given.max_velocity, given.max_acceleration, given.max_jerk = ([line["limits"][name]] for name in ("speed", "acceleration", "jerk"))
    return given


def duration_of(call):
    call()
    return trajectory.duration


calls = [partial(solver.calculate, input_for(line), trajectory) for line in read_inputs()]
report(measure(calls, batch=20), [duration_of(call) for call in calls])
