import type { Point } from "../geometry/pose.ts";
import { lastIndexAtMost } from "../math/scalar.ts";
import type { Note, Trace } from "./model.ts";

const NUMBER = String.raw`-?\d+(?:\.\d+)?(?:e[-+]?\d+)?`;
const TIME = new RegExp(String.raw`\bt = (${NUMBER}) s`);
const DISTANCE = new RegExp(`(${NUMBER}) m along`);
const PLACE = new RegExp(String.raw`\((${NUMBER}), (${NUMBER})\)`);

function nearestRow({ x, y }: Trace, place: Point): number {
  const gap = (row: number) => Math.hypot(x[row] - place.x, y[row] - place.y);
  return x.reduce((best, _, row) => (gap(row) < gap(best) ? row : best), 0);
}

/**
 * A message with the time and the place that it names, in the wording that all our messages share.
 * `known.begin` is the time on the message's clock at which the trace starts.
 */
export function noteOf(
  kind: Note["kind"],
  text: string,
  trace?: Trace,
  known: { place?: Point; begin?: number } = {},
): Note {
  const [time, distance, named] = [TIME, DISTANCE, PLACE].map((pattern) => pattern.exec(text)?.slice(1).map(Number));
  const place = known.place ?? (named && { x: named[0], y: named[1] });
  if (!trace) return { kind, text, place };
  let row = place && nearestRow(trace, place);
  if (distance) row = lastIndexAtMost(trace.s, distance[0]);
  const elapsed = time && time[0] - (known.begin ?? 0);
  if (elapsed !== undefined) row = lastIndexAtMost(trace.t, elapsed);
  if (row === undefined) return { kind, text };
  return { kind, text, time: elapsed ?? trace.t[row], place: place ?? { x: trace.x[row], y: trace.y[row] } };
}
