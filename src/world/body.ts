import type { Point } from "../geometry/pose.ts";
import { norm } from "../math/scalar.ts";
import type { Vehicle } from "../vehicle/vehicle.ts";
import { type Box, boxAround, squaredToEdge, windingOf } from "./solid.ts";

/** What must stay clear, in the frame of the pose (m): a footprint, or a disc round the pose. */
export interface Body {
  /** A footprint's corners as x, y pairs, with the first again at the end. Empty for a disc. */
  readonly outline: readonly number[];
  /** A disc's; 0 for a footprint. */
  readonly radius: number;
  readonly box: Box;
  /** A disc round the whole body. */
  readonly centre: Point;
  readonly reach: number;
  /** The largest disc round the pose that the body covers, and the least that covers it. */
  readonly innerRadius: number;
  readonly outerRadius: number;
}

/** A measure of each edge of the outline, as it is seen from a point. */
function edgeMeasures(outline: readonly number[], measure: typeof windingOf, x: number, y: number): number[] {
  return Array.from({ length: outline.length / 2 - 1 }, (_, edge) => {
    const at = 2 * edge;
    return measure(outline[at] - x, outline[at + 1] - y, outline[at + 2] - x, outline[at + 3] - y);
  });
}

/** Whether a footprint's outline goes round a point. */
export const encloses = (outline: readonly number[], x: number, y: number): boolean =>
  edgeMeasures(outline, windingOf, x, y).reduce((total, winding) => total + winding, 0) !== 0;

export function discBody(radius: number): Body {
  const box = { minX: -radius, minY: -radius, maxX: radius, maxY: radius };
  return { outline: [], radius, box, centre: { x: 0, y: 0 }, reach: radius, innerRadius: radius, outerRadius: radius };
}

export function bodyOf({ radius, footprint }: Pick<Vehicle, "radius" | "footprint">): Body {
  if (!footprint) return discBody(radius);
  const outline = [...footprint, footprint[0]].flatMap(({ x, y }) => [x, y]);
  const box = boxAround(outline);
  const centre = { x: (box.minX + box.maxX) / 2, y: (box.minY + box.maxY) / 2 };
  return {
    outline,
    radius: 0,
    box,
    centre,
    reach: Math.max(...footprint.map(({ x, y }) => norm(x - centre.x, y - centre.y))),
    innerRadius: encloses(outline, 0, 0) ? Math.sqrt(Math.min(...edgeMeasures(outline, squaredToEdge, 0, 0))) : 0,
    outerRadius: Math.max(...footprint.map(({ x, y }) => norm(x, y))),
  };
}

/** The squared distance between an outline and an edge in its frame; 0 if they cross. */
export function squaredToOutline(outline: readonly number[], fromX: number, fromY: number, toX: number, toY: number) {
  const alongX = toX - fromX;
  const alongY = toY - fromY;
  let least = Number.POSITIVE_INFINITY;
  for (let at = 0; at + 2 < outline.length; at += 2) {
    const x = outline[at];
    const y = outline[at + 1];
    const nextX = outline[at + 2];
    const nextY = outline[at + 3];
    const straddles =
      (alongX * (y - fromY) - alongY * (x - fromX)) * (alongX * (nextY - fromY) - alongY * (nextX - fromX)) < 0;
    if (straddles) {
      const sideX = nextX - x;
      const sideY = nextY - y;
      if ((sideX * (fromY - y) - sideY * (fromX - x)) * (sideX * (toY - y) - sideY * (toX - x)) < 0) return 0;
    }
    least = Math.min(
      least,
      squaredToEdge(fromX - x, fromY - y, toX - x, toY - y),
      squaredToEdge(x - fromX, y - fromY, nextX - fromX, nextY - fromY),
      squaredToEdge(x - toX, y - toY, nextX - toX, nextY - toY),
    );
  }
  return least;
}

/** The most that any point of the body moves for each metre driven at a curvature. A disc's turning does not count. */
export function travelPerMetre({ outline }: Body, curvature: number): number {
  let most = outline.length > 0 ? 0 : 1;
  for (let at = 2; at < outline.length; at += 2) {
    most = Math.max(most, norm(1 - curvature * outline[at + 1], curvature * outline[at]));
  }
  return most;
}
