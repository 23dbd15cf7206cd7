import { GAUSS_8 } from "../math/quadrature.ts";
import type { Pose } from "./pose.ts";

/** A line, an arc or a clothoid: the one kind of piece that every path is made of. */
export interface Segment {
  /** m; negative in reverse. */
  length: number;
  /** 1/m at its start; positive with the wheels turned left, in reverse too. */
  curvature: number;
  /** 1/m^2: the change of curvature for each metre driven, in either direction. */
  sharpness: number;
}

/** The segment whose curvature runs from `from` to `to`. */
export const segmentBetween = (length: number, from: number, to: number): Segment => ({
  length,
  curvature: from,
  sharpness: length === 0 ? 0 : (to - from) / Math.abs(length),
});

export const endCurvature = ({ length, curvature, sharpness }: Segment): number =>
  curvature + sharpness * Math.abs(length);

export const peakCurvature = (segment: Segment): number =>
  Math.max(Math.abs(segment.curvature), Math.abs(endCurvature(segment)));

/** The change of heading over the segment (rad). */
export const turnOf = (segment: Segment): number => (segment.length * (segment.curvature + endCurvature(segment))) / 2;

/** The part between two distances driven from its start. */
export const partOf = ({ length, curvature, sharpness }: Segment, from: number, to: number): Segment => ({
  length: Math.sign(length) * (to - from),
  curvature: curvature + sharpness * from,
  sharpness,
});

/** The same ground, driven from its end back to its start with the body facing as before. */
export const retraced = (segment: Segment): Segment => ({
  length: -segment.length,
  curvature: endCurvature(segment),
  sharpness: -segment.sharpness,
});

/** Into how many equal parts it must be cut for `GAUSS_8` to be exact on each. Lines and arcs have closed forms. */
export function quadratureParts(segment: Segment): number {
  if (segment.sharpness === 0) return 1;
  const rate = Math.max(peakCurvature(segment) / 2, Math.sqrt(Math.abs(segment.sharpness)));
  return Math.max(1, Math.ceil(rate * Math.abs(segment.length)));
}

/** The pose at the segment's end. The work grows with the angle that a clothoid turns through. */
export function advance(pose: Pose, segment: Segment): Pose {
  const { length, curvature } = segment;
  const turn = turnOf(segment);
  const heading = pose.heading + turn;
  if (segment.sharpness === 0) {
    const chord = turn === 0 ? length : (2 * length * Math.sin(turn / 2)) / turn;
    const way = pose.heading + turn / 2;
    return { x: pose.x + chord * Math.cos(way), y: pose.y + chord * Math.sin(way), heading };
  }
  const { nodes, weights } = GAUSS_8;
  const parts = quadratureParts(segment);
  const step = length / parts;
  const halfRate = (Math.sign(length) * segment.sharpness) / 2;
  let x = 0;
  let y = 0;
  for (let part = 0; part < parts; part++) {
    for (let node = 0; node < nodes.length; node++) {
      const along = step * (part + nodes[node]);
      const angle = pose.heading + along * (curvature + halfRate * along);
      x += weights[node] * Math.cos(angle);
      y += weights[node] * Math.sin(angle);
    }
  }
  return { x: pose.x + step * x, y: pose.y + step * y, heading };
}

/** The pose after all the segments. */
export const poseAfter = (start: Pose, segments: readonly Segment[]): Pose => segments.reduce(advance, start);

/** The pose from which the segments lead to `end`. */
export const poseBefore = (end: Pose, segments: readonly Segment[]): Pose =>
  segments.reduceRight((pose, segment) => advance(pose, retraced(segment)), end);

/** The distance driven, forward and back (m). */
export const lengthOf = (segments: readonly Segment[]): number =>
  segments.reduce((total, segment) => total + Math.abs(segment.length), 0);
