import type { Vehicle } from "../../vehicle/vehicle.ts";
import type { Stages } from "./workspace.ts";

/** Numbers for each point: the sideways share and its gradient by (w, a, u), then the same for the forward share. */
export const JERK_POINT_SIZE = 8;

/** Writes the jerk vector's shares at an interval's first node, middle Bernstein control point and last node. */
export function fillJerkPoints(points: Float64Array, vehicle: Vehicle, stages: Stages, interval: number): void {
  const { statedMaxJerk: maxJerk, maxLateralJerk } = vehicle;
  const u = stages.a[interval + 1] - stages.a[interval];
  const duration = stages.duration[interval];
  const jerk = u / duration;
  const jerkByDuration = -jerk / duration;
  const sharpness = stages.sharpness[interval];
  for (let point = 0; point < 3; point++) {
    const share = point / 2;
    const bulge = share * (1 - share) * stages.trapezoid[interval];
    const curvature = stages.curvature[interval] + sharpness * share * stages.length[interval];
    const acceleration = stages.a[interval] + share * u;
    const w = Math.max(1e-30, (1 - share) * stages.w[interval] + share * stages.w[interval + 1] - bulge * u);
    const speed = Math.sqrt(w);
    const wByW = 1 - share + share * stages.nextByW[interval];
    const wByA = share * stages.nextByA[interval];
    const wByU = share * stages.nextByU[interval] - bulge;
    const sidePerSpeed = (3 * acceleration * curvature + w * sharpness) / maxLateralJerk;
    const sideByAcceleration = (3 * speed * curvature) / maxLateralJerk;
    const sideByW = w > 1e-20 ? sidePerSpeed / (2 * speed) + (speed * sharpness) / maxLateralJerk : 0;
    const forwardByW = -1.5 * speed * curvature * curvature;
    const at = point * JERK_POINT_SIZE;
    points[at] = speed * sidePerSpeed;
    points[at + 1] = sideByW * wByW;
    points[at + 2] = sideByW * wByA + sideByAcceleration;
    points[at + 3] = sideByW * wByU + sideByAcceleration * share;
    points[at + 4] = (jerk - speed * w * curvature * curvature) / maxJerk;
    points[at + 5] = (forwardByW * wByW + jerkByDuration * stages.durationByW[interval]) / maxJerk;
    points[at + 6] = (forwardByW * wByA + jerkByDuration * stages.durationByA[interval]) / maxJerk;
    points[at + 7] = (forwardByW * wByU + jerkByDuration * stages.durationByU[interval] + 1 / duration) / maxJerk;
  }
  for (let at = 0; at < JERK_POINT_SIZE; at++) {
    const ends = points[at] + points[2 * JERK_POINT_SIZE + at];
    points[JERK_POINT_SIZE + at] = 2 * points[JERK_POINT_SIZE + at] - ends / 2;
  }
}
