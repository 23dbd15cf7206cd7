import { type Failure, isFailure } from "../common/failure.ts";
import { AUTO_CONNECTOR } from "../connect/auto.ts";
import type { Connector } from "../connect/connector.ts";
import { goalRefusal } from "../connect/end-limits.ts";
import { Task } from "../connect/task.ts";
import { Judge } from "../trajectory/judge.ts";
import { firstCollision } from "../trajectory/obstacle-check.ts";
import { completeState, type State } from "../vehicle/vehicle.ts";
import type { Surroundings } from "../world/surroundings.ts";
import { TOUCHING } from "../world/sweep.ts";
import { blockedEnd } from "./blocked-ends.ts";
import { underRules } from "./follow-among.ts";
import { followRoute } from "./follow-route.ts";
import { gridRoute } from "./grid-route.ts";
import { offerManoeuvre } from "./manoeuvre.ts";
import { goalRoots, startRoots } from "./roots.ts";
import { isLineClear, type Site, siteOf } from "./site.ts";

/** A connection that ignores the obstacles is good enough if it keeps this share of the margin. */
const DIRECT_MARGIN = 0.8;

const keepsLimits = (judge: Judge): boolean => judge.best?.status === "ok";

/** Offers the connection that free space would have, if the goal is in sight, and tells whether it keeps its distance. */
function offerDirect(site: Site, start: State, goal: State, judge: Judge): boolean {
  const { sweep, gauge, body, deadline } = site;
  const core = Math.min(body.innerRadius, gauge(0, 0), gauge(site.goal.x, site.goal.y));
  if (!isLineClear(site, site.start, site.goal, 0.99 * core, sweep.clearance.horizon / 8)) return false;
  const free = new Judge({ ...judge.rules, checks: [], zonesAlong: undefined }, judge.ends);
  AUTO_CONNECTOR.connect(start, goal, free);
  if (!free.best) return false;
  const least = DIRECT_MARGIN * Math.min(site.margin, sweep.gapAt(site.start), sweep.gapAt(site.goal));
  if (firstCollision(free.best.course, sweep.clearance, deadline, Math.max(least, TOUCHING))) return false;
  return !isFailure(judge.offerTimed(free.best.trajectory));
}

/** Offers ways round the obstacles, from the cheapest to find to the dearest, until one keeps every limit. */
function offerDetours(site: Site, task: Task, start: State): void {
  const { judge } = task;
  const points = gridRoute(site, site.start, site.goal);
  if (points) followRoute(site, task, { points, from: { ...start, x: 0, y: 0 }, lead: [] });
  if (keepsLimits(judge)) return;
  const starts = startRoots(site, task, start);
  const [rest] = starts;
  if (points && rest?.steps.length > 0 && task.vehicle.type === "unicycle") {
    const onward = gridRoute(site, rest, site.goal);
    const from = completeState({ x: rest.x, y: rest.y, heading: rest.heading });
    if (onward) followRoute(site, task, { points: onward, from, lead: [...rest.steps, { wait: 0 }] });
    // A start that cannot even stop within the limits will do no better another way.
    if (onward && judge.best) return;
  }
  offerManoeuvre(site, task, starts, goalRoots(site, task), points !== undefined);
}

function search(start: State, goal: State, judge: Judge, surroundings: Surroundings): Failure | undefined {
  const { rules } = judge;
  const task = new Task(start, goal, judge);
  const refusal = goalRefusal(rules.vehicle, task.goal, rules.allowReverse);
  if (refusal) return refusal;
  const site = siteOf(start, goal, surroundings, rules);
  if (offerDirect(site, start, goal, judge)) return undefined;
  offerDetours(site, task, start);
  if (keepsLimits(judge)) return undefined;
  // Nothing else has worked. The plain connection may just fit, and otherwise shows what is in the way.
  const direct = underRules(judge, {}, (deputy) => AUTO_CONNECTOR.connect(start, goal, deputy) ?? deputy.failure);
  if (direct?.status !== "blocked") return direct;
  const remedies = [
    task.start.direction === 0 ? "check the map and the body's size" : "the start may be too fast to avoid it",
    ...(rules.vehicle.type === "car" && !rules.allowReverse ? ["path.allow_reverse may help"] : []),
  ];
  return { ...direct, message: [`${direct.message}, and no way round was found`, ...remedies].join("; ") };
}

/** The connector as it acts among obstacles. Ours searches for a way round them; a paper's has only its own path. */
export function aroundObstacles(connector: Connector): Connector {
  return {
    ...connector,
    connect(start, goal, judge) {
      const { surroundings } = judge.rules;
      if (!surroundings) return connector.connect(start, goal, judge);
      const { clearance } = surroundings;
      const refusal = blockedEnd("start", start, clearance) ?? blockedEnd("goal", goal, clearance);
      if (refusal) return refusal;
      return connector === AUTO_CONNECTOR
        ? search(start, goal, judge, surroundings)
        : connector.connect(start, goal, judge);
    },
  };
}
