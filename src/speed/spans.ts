import type { Segment } from "../geometry/segment.ts";
import { steadySquaredCap } from "../vehicle/caps.ts";
import type { Vehicle } from "../vehicle/vehicle.ts";

/** A speed limit (m/s) between two distances along the path (m), both included. */
export interface SpeedZone {
  from: number;
  to: number;
  speed: number;
}

/** A stretch of a move with one sharpness and one speed limit. `curvature` is that at `from`. */
export interface Span {
  from: number;
  to: number;
  curvature: number;
  sharpness: number;
  speedLimit: number;
}

/** m. A zone's edge this near a joint moves onto it, so that no sliver is left. */
const SNAP = 1e-9;
/** m. A zone that is a single point is given this length. */
const POINT_ZONE = 1e-6;

export const curvatureIn = (span: Span, distance: number): number =>
  span.curvature + span.sharpness * (distance - span.from);

/** The largest squared speed that can be held at `distance`. */
export const squaredCapIn = (vehicle: Vehicle, span: Span, distance: number): number =>
  steadySquaredCap(vehicle, span.speedLimit, curvatureIn(span, distance), span.sharpness);

/** The least of those caps over a span. Each limit peaks at one of its ends. */
export const leastSquaredCap = (vehicle: Vehicle, span: Span): number =>
  Math.min(squaredCapIn(vehicle, span, span.from), squaredCapIn(vehicle, span, span.to));

/** Disjoint zones in order, each with the lowest speed of those that cover it, in O(n log n). */
export function flattenZones(zones: readonly SpeedZone[]): SpeedZone[] {
  const widened = zones.map((zone) => (zone.to > zone.from ? zone : { ...zone, to: zone.from + POINT_ZONE }));
  const edges = [...new Set(widened.flatMap(({ from, to }) => [from, to]))].sort((left, right) => left - right);
  const indexOf = new Map(edges.map((edge, index) => [edge, index]));
  // The slowest zones paint first, and `skip` leads past what is painted already.
  const speeds = edges.map(() => Number.POSITIVE_INFINITY);
  const skip = edges.map((_, index) => index);
  const unpainted = (from: number) => {
    let index = from;
    while (skip[index] !== index) index = skip[index] = skip[skip[index]];
    return index;
  };
  for (const { from, to, speed } of widened.sort((left, right) => left.speed - right.speed)) {
    for (let index = unpainted(indexOf.get(from) ?? 0); edges[index] < to; index = unpainted(index)) {
      speeds[index] = speed;
      skip[index] = index + 1;
    }
  }
  return edges.flatMap((from, index) =>
    speeds[index] < Number.POSITIVE_INFINITY ? [{ from, to: edges[index + 1], speed: speeds[index] }] : [],
  );
}

/** The same zones, for a path that begins `offset` metres earlier. */
export const shiftedZones = (zones: readonly SpeedZone[], offset: number): SpeedZone[] =>
  zones.map(({ from, to, speed }) => ({ from: from + offset, to: to + offset, speed }));

/** The zones that touch a stretch, measured from its start. `zones` are disjoint and in order. */
export function zonesBetween(zones: readonly SpeedZone[], from: number, to: number): SpeedZone[] {
  let first = 0;
  for (let last = zones.length; first < last; ) {
    const middle = (first + last) >> 1;
    if (zones[middle].to < from) first = middle + 1;
    else last = middle;
  }
  const touching: SpeedZone[] = [];
  for (let index = first; index < zones.length && zones[index].from <= to; index++) {
    touching.push({ from: zones[index].from - from, to: zones[index].to - from, speed: zones[index].speed });
  }
  return touching;
}

/** Adds a span, or lengthens the last one if it merely goes on. Fewer spans mean fewer nodes to solve for. */
function append(spans: Span[], span: Span): void {
  const last = spans.at(-1);
  const goesOn =
    last?.sharpness === 0 &&
    span.sharpness === 0 &&
    last.curvature === span.curvature &&
    last.speedLimit === span.speedLimit;
  if (goesOn) last.to = span.to;
  else spans.push(span);
}

/** Cuts the segments at the zones' edges and where the steering rate peaks. `zones` are disjoint and in order. */
export function spansOf(
  vehicle: Vehicle,
  segments: readonly Segment[],
  zones: readonly SpeedZone[],
  top: number,
): Span[] {
  const spans: Span[] = [];
  let end = 0;
  let next = 0;
  for (const { length, curvature, sharpness } of segments) {
    const begin = end;
    end += Math.abs(length);
    const straightAt = vehicle.maxSteeringRate < Number.POSITIVE_INFINITY ? begin - curvature / sharpness : Number.NaN;
    for (let from = begin, to = begin; from < end; from = to) {
      while (next < zones.length && zones[next].to <= from + SNAP) next++;
      const zone: SpeedZone | undefined = zones[next];
      const inside = zone !== undefined && zone.from <= from + SNAP;
      const edge = zone === undefined ? end : inside ? zone.to : zone.from;
      to = edge < end - SNAP ? edge : end;
      if (Math.min(straightAt - from, to - straightAt) > 1e-6 * (end - begin)) to = straightAt;
      const speedLimit = inside ? Math.min(top, zone.speed) : top;
      append(spans, { from, to, curvature: curvature + sharpness * (from - begin), sharpness, speedLimit });
    }
  }
  return spans;
}

/** The spans between two distances, measured from `from` plus `offset`. */
export function spansBetween(spans: readonly Span[], from: number, to: number, offset = 0): Span[] {
  return spans
    .filter((span) => span.to > from && span.from < to)
    .map((span) => ({
      from: Math.max(span.from, from) - from + offset,
      to: Math.min(span.to, to) - from + offset,
      curvature: curvatureIn(span, Math.max(span.from, from)),
      sharpness: span.sharpness,
      speedLimit: span.speedLimit,
    }))
    .filter((span) => span.to > span.from);
}
