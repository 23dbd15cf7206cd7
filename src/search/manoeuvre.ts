import type { Task } from "../connect/task.ts";
import { clamp } from "../math/scalar.ts";
import { TOUCHING } from "../world/sweep.ts";
import { DrivingStyle } from "./driving-style.ts";
import { estimateTowards, hybridSearch } from "./hybrid.ts";
import { Passage } from "./passage.ts";
import { offerPolished } from "./polish.ts";
import { shortened } from "./shorten.ts";
import type { Site } from "./site.ts";
import type { Node } from "./tree.ts";

const FULL_LOCKS = [0, 1, -1];
const HALF_LOCKS = [0, 1, -1, 0.5, -0.5];

/** Searches in turn, each finer and with less of the margin: shares of the usual stride and of the margin. */
const ATTEMPTS = [
  { stride: 1, margin: 1, locks: FULL_LOCKS, pocketHalvings: 2, budget: 3000 },
  { stride: 0.8, margin: 0.3, locks: HALF_LOCKS, pocketHalvings: 2, budget: 3000 },
  { stride: 0.8, margin: 0.1, locks: HALF_LOCKS, pocketHalvings: 2, budget: 5000 },
  { stride: 0.7, margin: 0.06, locks: FULL_LOCKS, pocketHalvings: 3, budget: 15_000 },
  { stride: 0.35, margin: 0.06, locks: HALF_LOCKS, pocketHalvings: 3, budget: 10_000 },
];
/** The usual stride, as a share of the least radius. */
const STRIDE = 0.35;
/** The least margin to search with, as a share of the stride. With less, each sweep would take too many steps. */
const LEAST_MARGIN = 0.04;

/**
 * Offers a course found by hybrid A*, for a robot that cannot simply follow a route. Unless it is `promising`, because
 * the body's breadth has a route, one attempt is all that it gets.
 */
export function offerManoeuvre(site: Site, task: Task, starts: Node[], goals: Node[], promising: boolean): void {
  if (starts.length === 0 || goals.length === 0) return;
  const toGoal = estimateTowards(site, goals[0], starts[0]);
  const toStart = toGoal && estimateTowards(site, starts[0], goals[0]);
  if (!toGoal || !toStart) return;
  const style = new DrivingStyle(task, site);
  const radius = 1 / style.tight.curvature;
  const usual =
    clamp(site.body.reach, (STRIDE * radius) / 2, STRIDE * radius) * (style.vehicle.type === "car" ? 1 : 1.5);
  for (const { stride: share, margin, locks, pocketHalvings, budget } of promising ? ATTEMPTS : ATTEMPTS.slice(2, 3)) {
    const least = Math.max(margin * Math.max(site.margin, LEAST_MARGIN * usual), 2 * TOUCHING);
    const passage = new Passage(site, style, task, [...starts, ...goals], least);
    const grain = { stride: share * usual, locks, pocketHalvings };
    const found = hybridSearch({ passage, grain, starts, goals, toGoal, toStart, budget });
    if (!found) continue;
    const { from, to } = found;
    const steps = shortened(passage, from, found.steps, to, usual);
    offerPolished(passage, task, from, [from.steps, steps, to.steps]);
    if (task.judge.best) return;
  }
}
