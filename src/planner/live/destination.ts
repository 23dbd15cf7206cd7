import { formatNumber } from "../../common/wording.ts";
import { distanceBetween, type Pose } from "../../geometry/pose.ts";
import type { Timeline } from "../../trajectory/timeline.ts";
import type { State } from "../../vehicle/vehicle.ts";
import type { PlanRequest } from "../request.ts";
import { isResting } from "./braking.ts";
import { isWithinGoal, type Mission, missionEnd, missionPoses, posesAgree, SAME_POSE } from "./mission.ts";
import { carryOver, placeOn, Route, runsItsWay, sameAhead, waypointsFrom } from "./progress.ts";
import type { LiveParameters } from "./settings.ts";

/** At how many steps a final approach is compared with the waypoints that are left. */
const APPROACH_STEPS = 200;

/** The path that the robot has been driving, and about how many metres of it are left at the splice. */
export interface PreviousPath {
  mission: Mission;
  remaining: number;
}

/** A mission as seen from the splice: what is left to plan. */
export interface Destination {
  /** The request from the splice, or from further on if the robot has `braked` first. */
  request(start: State, braked: boolean): PlanRequest;
  /** Whether driving this short trajectory from the splice completes the mission, within the goal tolerance. */
  isReachedBy(approach: Timeline): boolean;
  /** The active trajectory was planned for exactly what is left. */
  unchanged: boolean;
  /** m of waypoints. */
  routeAhead: number;
  warnings: string[];
}

const endsNear = (approach: Timeline, end: Pose, facing: boolean, parameters: LiveParameters): boolean =>
  isWithinGoal(approach.stateAt(approach.duration), end, facing, parameters);

function goalDestination(mission: Mission, splice: State, parameters: LiveParameters): Destination {
  const goal = missionEnd(mission);
  const gap = distanceBetween(splice, goal);
  // A unicycle that is there but faces wrongly only turns; it does not also shuffle over the last centimetre.
  const onlyTurns =
    parameters["vehicle.type"] === "unicycle" &&
    isResting({ ...splice, yawRate: 0, yawAcceleration: 0 }) &&
    gap > SAME_POSE &&
    gap <= parameters["goal.position_tolerance"];
  return {
    request: (start) => ({ start, goal: onlyTurns ? { ...goal, x: splice.x, y: splice.y } : goal }),
    isReachedBy: (approach) => endsNear(approach, goal, true, parameters),
    unchanged: false,
    routeAhead: 0,
    warnings: onlyTurns
      ? [`the goal is ${formatNumber(gap)} m away, within goal.position_tolerance, so the robot only turns`]
      : [],
  };
}

/** Whether a trajectory comes within `radius` of each waypoint, in order. */
function passesAll(approach: Timeline, waypoints: readonly Pose[], radius: number): boolean {
  let next = 0;
  for (let step = 0; step <= APPROACH_STEPS; step++) {
    const sample = approach.at((approach.duration * step) / APPROACH_STEPS);
    while (next < waypoints.length && distanceBetween(sample, waypoints[next]) <= radius) next++;
  }
  return next === waypoints.length;
}

function pathDestination(
  mission: Mission,
  previous: PreviousPath | undefined,
  splice: State,
  parameters: LiveParameters,
): Destination {
  const route = new Route(missionPoses(mission));
  const end = missionEnd(mission);
  const closed = parameters["path.closed"];
  const deviation = parameters["path.max_deviation"];
  const facing = parameters["goal.use_path_heading"] && !closed;
  const radius = deviation + parameters["tracking.max_position_error"];
  const old =
    previous && !closed
      ? placeOn(new Route(missionPoses(previous.mission)), previous.remaining, splice, radius)
      : undefined;
  const carried = old && carryOver(old, route, splice, radius);
  const first = closed ? undefined : route.passes(splice, deviation).find((pass) => runsItsWay(pass, splice));
  const place = carried ?? (first && { route, pass: first });
  const left = place ? waypointsFrom(place, splice, deviation) : route.poses;
  const strayed = carried && carried.pass.offset >= deviation;
  return {
    // Without a history the planner finds the join itself. After braking it might not, and go back to the start.
    request: (start, braked) => ({
      start,
      waypoints: carried || braked ? left : route.poses,
      goal: facing ? end : undefined,
    }),
    isReachedBy: (approach) =>
      !closed && endsNear(approach, end, facing, parameters) && passesAll(approach, left, deviation),
    unchanged:
      !!old &&
      !!carried &&
      sameAhead(old, carried) &&
      (!facing || posesAgree(end, old.route.poseAt(old.route.length), SAME_POSE, SAME_POSE)),
    routeAhead: route.length - (place?.pass.along ?? 0),
    warnings: strayed
      ? [`the robot is ${formatNumber(carried.pass.offset)} m from the path, beyond path.max_deviation; it is led back`]
      : [],
  };
}

export function destinationOf(
  mission: Mission,
  previous: PreviousPath | undefined,
  splice: State,
  parameters: LiveParameters,
): Destination {
  return mission.kind === "goal"
    ? goalDestination(mission, splice, parameters)
    : pathDestination(mission, previous, splice, parameters);
}
