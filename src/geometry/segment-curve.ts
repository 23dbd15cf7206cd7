import { createPath, type Path, pointAt } from "./path.ts";
import type { Pose } from "./pose.ts";
import { endCurvature, peakCurvature, type Segment, segmentBetween } from "./segment.ts";
import type { CurvePoint, SmoothCurve } from "./smooth-curve.ts";

/** Forward segments as a curve, so that the measures and searches for curves serve them too. */
export class SegmentCurve implements SmoothCurve {
  readonly #path: Path;

  constructor(start: Pose, segments: readonly Segment[]) {
    this.#path = createPath(start, segments);
  }

  at(parameter: number): CurvePoint {
    const rate = this.#path.length;
    const { x, y, heading, curvature, sharpness } = pointAt(this.#path, parameter * rate);
    return { x, y, heading, curvature, sharpness, rate };
  }

  segments(): Segment[] {
    return [...this.#path.segments];
  }

  /** The parameter of the largest curvature. */
  tightestAt(): number {
    const { segments, segmentDistances, length } = this.#path;
    const peaks = segments.map(peakCurvature);
    const index = Math.max(0, peaks.indexOf(Math.max(...peaks)));
    const atEnd = Math.abs(endCurvature(segments[index])) === peaks[index];
    return (segmentDistances[index] + (atEnd ? segments[index].length : 0)) / length;
  }
}

/** m. Far within the promise on position, and yet more than timing takes for rounding. */
const INSTANT = 1e-9;

/**
 * A curve that is only G1, followed by a trace of the curvature that its end asks for, if it does. The last step then
 * lies on the path, where the verifier reports it like any other.
 */
export function withEndCurvature(segments: readonly Segment[], wanted: number | undefined): Segment[] {
  const reached = endCurvature(segments[segments.length - 1]);
  if (wanted === undefined || Math.abs(wanted - reached) < INSTANT) return [...segments];
  return [...segments, segmentBetween(INSTANT, wanted, wanted)];
}
