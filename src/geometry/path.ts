import { CompensatedSum, clamp, lastIndexAtMost } from "../math/scalar.ts";
import type { Point, Pose } from "./pose.ts";
import { advance, partOf, quadratureParts, type Segment, turnOf } from "./segment.ts";

/** A short part of a segment, and its first pose with the position measured from the path's start. */
interface Anchor extends Pose {
  part: Segment;
}

/** A chain of segments that can be evaluated at any distance driven. It is plain data, so it can cross threads. */
export interface Path {
  readonly start: Pose;
  readonly segments: readonly Segment[];
  /** m, forward and back. */
  readonly length: number;
  /** From the start to the end, without the rounding that large coordinates bring. */
  readonly displacement: Point;
  readonly endHeading: number;
  /** The distance at which each segment starts. */
  readonly segmentDistances: readonly number[];
  readonly anchors: readonly Anchor[];
  readonly anchorDistances: readonly number[];
}

export interface PathPoint extends Pose {
  curvature: number;
  sharpness: number;
}

export function createPath(start: Pose, segments: readonly Segment[]): Path {
  const segmentDistances: number[] = [];
  const anchors: Anchor[] = [];
  const anchorDistances: number[] = [];
  // Over 1,000 km, a heading that is off by 1e-12 rad already misses the goal.
  const heading = new CompensatedSum();
  heading.add(start.heading);
  let x = 0;
  let y = 0;
  let length = 0;
  for (const segment of segments) {
    segmentDistances.push(length);
    const parts = quadratureParts(segment);
    const step = Math.abs(segment.length) / parts;
    for (let index = 0; index < parts; index++) {
      const part = parts === 1 ? segment : partOf(segment, index * step, (index + 1) * step);
      const anchor = { x, y, heading: heading.value, part };
      anchors.push(anchor);
      anchorDistances.push(length + index * step);
      ({ x, y } = advance(anchor, part));
      heading.add(turnOf(part));
    }
    length += Math.abs(segment.length);
  }
  const first = { x: start.x, y: start.y, heading: start.heading };
  return {
    start: first,
    segments,
    length,
    displacement: { x, y },
    endHeading: heading.value,
    segmentDistances,
    anchors,
    anchorDistances,
  };
}

/** The point after `distance` metres, which is clamped to the path. At a joint, the later segment counts. */
export function pointAt(path: Path, distance: number): PathPoint {
  if (path.anchors.length === 0) return { ...path.start, curvature: 0, sharpness: 0 };
  const index = lastIndexAtMost(path.anchorDistances, distance);
  const anchor = path.anchors[index];
  const { curvature, sharpness, length } = anchor.part;
  const along = clamp(distance - path.anchorDistances[index], 0, Math.abs(length));
  const { x, y, heading } = advance(anchor, partOf(anchor.part, 0, along));
  return { x: path.start.x + x, y: path.start.y + y, heading, curvature: curvature + sharpness * along, sharpness };
}

export const endPose = ({ start, displacement, endHeading }: Path): Pose => ({
  x: start.x + displacement.x,
  y: start.y + displacement.y,
  heading: endHeading,
});

/** The segments between two distances driven. */
export function segmentsBetween({ segments, segmentDistances }: Path, from: number, to: number): Segment[] {
  const kept: Segment[] = [];
  for (let index = lastIndexAtMost(segmentDistances, from); segmentDistances[index] < to; index++) {
    const segment = segments[index];
    const begin = segmentDistances[index];
    const end = begin + Math.abs(segment.length);
    if (begin >= from && end <= to) kept.push(segment);
    else if (end > from) kept.push(partOf(segment, Math.max(from - begin, 0), Math.min(end, to) - begin));
  }
  return kept;
}
