import type { Failure } from "../common/failure.ts";
import type { Connector } from "../connect/connector.ts";
import type { Waypoint } from "../geometry/waypoint.ts";
import { followWaypoints } from "../smooth/follow.ts";
import type { FollowOptions } from "../smooth/route.ts";
import type { Smoother } from "../smooth/smoother.ts";
import { Judge } from "../trajectory/judge.ts";
import type { Rules } from "../trajectory/rules.ts";
import { blockedEnd } from "./blocked-ends.ts";

/** Runs a stage under other rules, which must be no laxer, and keeps its best as the judge's own if that is better. */
function underRules<Outcome>(judge: Judge, changes: Partial<Rules>, run: (judge: Judge) => Outcome): Outcome {
  const deputy = new Judge({ ...judge.rules, ...changes }, judge.ends);
  deputy.best = judge.best;
  try {
    return run(deputy);
  } finally {
    judge.best = deputy.best;
  }
}

/**
 * `followWaypoints` among obstacles. The smoother is asked for the margin, then for any clear path. If it has none,
 * the path that it would take in free space shows whether an obstacle is the cause, and which.
 */
export function followAmongObstacles(
  waypoints: readonly Waypoint[],
  options: FollowOptions,
  smoother: Smoother,
  connector: Connector,
  judge: Judge,
): Failure | undefined {
  const follow = (under: Judge) => followWaypoints(waypoints, options, smoother, connector, under) ?? under.failure;
  const { surroundings } = judge.rules;
  if (!surroundings) return follow(judge);
  const { clearance, margin } = surroundings;
  const { start, goal } = judge.ends;
  const refusal = blockedEnd("start", start, clearance) ?? blockedEnd("goal", goal, clearance);
  if (refusal) return refusal;
  let failure = follow(judge);
  if (judge.best?.status !== "ok" && margin > 0) {
    failure = underRules(judge, { surroundings: { clearance, margin: 0 } }, follow);
  }
  if (judge.best || failure?.status === "blocked") return failure;
  return underRules(judge, { surroundings: undefined }, follow);
}
