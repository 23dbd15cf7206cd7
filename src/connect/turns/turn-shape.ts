import { ORIGIN } from "../../geometry/pose.ts";
import { advance, type Segment, segmentBetween } from "../../geometry/segment.ts";
import type { Direction } from "../../vehicle/vehicle.ts";

/**
 * A family of turns that begin and end with straight wheels: clothoid, arc, clothoid. Whatever its angle, a turn
 * begins and ends on one circle about the arc's centre, which is what lets turns be joined in closed form.
 */
export interface TurnShape {
  /** 1/m, of the arc. */
  readonly curvature: number;
  /** m, of each clothoid. 0 leaves plain arcs, as in the paths of Dubins and of Reeds and Shepp. */
  readonly ease: number;
  /** m. The centre of a forward left turn lies this far ahead of its start, and this far to the left. */
  readonly ahead: number;
  readonly aside: number;
}

/** rad. If the two clothoids together turn by more than 4.59, smaller turns no longer fit the circle. */
const MOST_EASING_TURN = 4.5;

/** The tightest turns within a curvature (1/m) and a sharpness (1/m^2), which may be `Infinity`. */
export function turnShape(maxCurvature: number, sharpness: number): TurnShape {
  const curvature = Math.min(maxCurvature, Math.sqrt(MOST_EASING_TURN * sharpness));
  const ease = curvature / sharpness;
  const { x, y, heading } = advance(ORIGIN, segmentBetween(ease, 0, curvature));
  return { curvature, ease, ahead: x - Math.sin(heading) / curvature, aside: y + Math.cos(heading) / curvature };
}

/** The chord of two mirrored clothoids over their length: the series of the integral of cos(angle (1 - u^2) / 2). */
function chordShare(angle: number): number {
  let total = 1;
  for (let order = 2, term = 1; Math.abs(term) > 1e-17; order += 2) {
    term *= -(angle * angle) / (4 * order * order - 1);
    total += term;
  }
  return total;
}

/** The distance driven in a turn by `angle` (rad, not negative). A small turn is two gentler clothoids and no arc. */
export function turnLength({ curvature, ease, ahead, aside }: TurnShape, angle: number): number {
  if (angle >= curvature * ease) return angle / curvature + ease;
  return (2 * (ahead * Math.cos(angle / 2) + aside * Math.sin(angle / 2))) / chordShare(angle);
}

/** A turn by `angle` with the wheels to the left (`side` 1) or right (-1). */
export function turnSegments(shape: TurnShape, side: number, direction: Direction, angle: number): Segment[] {
  const { curvature, ease } = shape;
  const small = angle < curvature * ease;
  const easing = small ? turnLength(shape, angle) / 2 : ease;
  const peak = side * (small ? angle / easing : curvature);
  return [
    segmentBetween(direction * easing, 0, peak),
    segmentBetween(small ? 0 : direction * (angle / curvature - ease), peak, peak),
    segmentBetween(direction * easing, peak, 0),
  ].filter(({ length }) => length !== 0);
}
