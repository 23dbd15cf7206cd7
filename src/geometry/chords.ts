import type { Pose } from "./pose.ts";
import { advance, peakCurvature, type Segment } from "./segment.ts";

/** rad. Over this much turning, the series below is exact to a millionth of the chord. */
const MOST_TURN = 0.1;

/** Receives the pose at a chord's end, and the distance driven along the chord (m). */
export type ChordVisitor = (x: number, y: number, heading: number, driven: number) => void;

/** Walks along a segment in chords that lie within `sag` (m) of it and are at most `longest` (m). Returns its end. */
export function forEachChord(from: Pose, segment: Segment, sag: number, longest: number, visit: ChordVisitor): Pose {
  const peak = peakCurvature(segment);
  const perMetre = Math.max(Math.sqrt(peak / (8 * sag)), peak / MOST_TURN, 1 / longest);
  const count = Math.max(1, Math.ceil(Math.abs(segment.length) * perMetre));
  const step = segment.length / count;
  const rise = segment.sharpness * Math.abs(step);
  // A clothoid's chord leans away from the mean of its end headings by this angle.
  const lean = (rise * step) / 12;
  let { x, y, heading } = from;
  for (let index = 0; index < count - 1; index++) {
    const turn = step * (segment.curvature + rise * (index + 0.5));
    const chord = step * (1 - (turn * turn) / 24 - (lean * lean) / 10);
    x += chord * Math.cos(heading + turn / 2 - lean);
    y += chord * Math.sin(heading + turn / 2 - lean);
    heading += turn;
    visit(x, y, heading, Math.abs(step));
  }
  const end = advance(from, segment);
  visit(end.x, end.y, end.heading, Math.abs(step));
  return end;
}
