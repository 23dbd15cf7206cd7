import { clamp } from "../../math/scalar.ts";
import type { SpeedProblem } from "../problem.ts";
import { envelopeNodes } from "./envelope.ts";
import type { Grid } from "./grid.ts";

/** The share of the envelope's squared speed that the guess takes. */
const UNDER_ENVELOPE = 0.8;
/** Slivers of path would otherwise start with a jerk millions of times its limit. */
const MOST_JERK_SHARE = 10;

/** A quadratic B-spline in squared speed, a little under the envelope: positive, and nearly a true motion. */
export function firstGuess(problem: SpeedProblem, negligible = 0): Grid {
  const { start, goal, vehicle } = problem;
  const nodes = envelopeNodes(problem, negligible);
  const last = nodes.length - 1;
  const distances = nodes.map((node) => node.distance);
  const squaredSpeeds = nodes.map((node) => Math.max(UNDER_ENVELOPE * node.squaredSpeed, node.floor));
  // The trapezoid distance, which from rest is 1.5 times the true one.
  const reach = (interval: number) =>
    (distances[interval + 1] - distances[interval]) *
    (squaredSpeeds[interval] && squaredSpeeds[interval + 1] ? 1 : 1.5);
  const controls = squaredSpeeds.map((value, node) => (value + squaredSpeeds[Math.min(node + 1, last)]) / 2);
  controls[0] = Math.max(0, squaredSpeeds[0] + start.acceleration * reach(0));
  controls[last - 1] = Math.max(0, squaredSpeeds[last] - goal.acceleration * reach(last - 1));
  const accelerations = [start.acceleration];
  for (let node = 1; node < last; node++) {
    accelerations.push((controls[node] - controls[node - 1]) / (reach(node) + reach(node - 1)));
    squaredSpeeds[node] = controls[node] - accelerations[node] * reach(node);
  }
  accelerations.push(goal.acceleration);
  const keepNear = (node: number, neighbour: number) => {
    const change =
      MOST_JERK_SHARE *
      Math.max(vehicle.maxPositiveJerk, vehicle.maxNegativeJerk) *
      nodes[Math.min(node, neighbour)].duration;
    accelerations[node] = clamp(
      accelerations[node],
      accelerations[neighbour] - change,
      accelerations[neighbour] + change,
    );
  };
  for (let node = 1; node < last; node++) keepNear(node, node - 1);
  for (let node = last - 1; node > 0; node--) keepNear(node, node + 1);
  return { distances, spans: nodes.map((node) => node.span), squaredSpeeds, accelerations };
}
