import type { Deadline } from "../common/deadline.ts";
import { clamp, norm } from "../math/scalar.ts";

/** Points joined by straight legs. Leg `i` runs from point `i` to point `i + 1`. */
export interface Polyline {
  readonly x: Float64Array;
  readonly y: Float64Array;
}

/** Over fewer points than this, a look at the clock costs more than the work. */
const LONG_SPAN = 2000;

/**
 * The point between two others that lies furthest from their chord, or else the tip from which the line runs back
 * along it; -1 if neither matters by more than `tolerance` (m).
 */
export function furthestBetween({ x, y }: Polyline, from: number, to: number, tolerance: number): number {
  const chord = norm(x[to] - x[from], y[to] - y[from]);
  const unitX = chord > 0 ? (x[to] - x[from]) / chord : 1;
  const unitY = chord > 0 ? (y[to] - y[from]) / chord : 0;
  const perPoint = 1 / (to - from);
  let worst = tolerance * tolerance;
  let furthest = -1;
  let lead = 0;
  let leader = -1;
  let retreat = tolerance / 2;
  let tip = -1;
  for (let index = from + 1; index <= to; index++) {
    const along = (x[index] - x[from]) * unitX + (y[index] - y[from]) * unitY;
    const across = (y[index] - y[from]) * unitX - (x[index] - x[from]) * unitY;
    const beyond = along < 0 && chord > 0 ? 2 * along : along - clamp(along, 0, chord);
    // Grid paths are full of ties. Leaning to the middle settles them alike in every frame, and halves the work.
    const share = (index - from) * perPoint;
    const error = (across * across + beyond * beyond) * (1 + 1e-3 * share * (1.0137 - share));
    if (error > worst && index < to) {
      worst = error;
      furthest = index;
    }
    if (along > lead) {
      lead = along;
      leader = index;
    } else if (lead - along > retreat) {
      retreat = lead - along;
      tip = leader;
    }
  }
  return furthest >= 0 ? furthest : tip;
}

/** The indices that Douglas and Peucker's method keeps, where running backwards also counts as error. */
export function simplify(line: Polyline, tolerance: number, deadline: Deadline): number[] {
  const kept = [0];
  const pending = [line.x.length - 1];
  for (let to = pending.at(-1); to !== undefined; to = pending.at(-1)) {
    const from = kept[kept.length - 1];
    if (to - from > LONG_SPAN) deadline.check();
    const split = furthestBetween(line, from, to, tolerance);
    if (split > from) {
      pending.push(split);
    } else {
      kept.push(to);
      pending.pop();
    }
  }
  return kept;
}
