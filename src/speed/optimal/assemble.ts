import { clamp, square } from "../../math/scalar.ts";
import type { Vehicle } from "../../vehicle/vehicle.ts";
import { fillJerkPoints, JERK_POINT_SIZE } from "./jerk-vector.ts";
import { CAP, FLOOR, JERK, LINEAR, MIDDLE_ELLIPSE, SIDE_JERK } from "./rows.ts";
import type { Workspace } from "./workspace.ts";

/** Where the barrier begins: the least slack, and the product of slack and dual for each second of weight. */
export interface BarrierStart {
  slack: number;
  product: number;
}

const jerkPoints = new Float64Array(3 * JERK_POINT_SIZE);

/**
 * Evaluates every row and sums each interval's convex model: the Hessian keeps only convex terms and a little damping.
 * Given `begin`, it first sets the slacks and duals. It is one loop because it takes half of the solver's time.
 */
export function assemble(workspace: Workspace, vehicle: Vehicle, begin: BarrierStart | undefined): void {
  const { stages, firstRow, intervals } = workspace;
  const { kind, byW, byA, byU, first, second, third, slack, dual, give, residual, inverse } = workspace.rows;
  const perAcceleration = 1 / vehicle.maxAcceleration;
  const perDeceleration = 1 / vehicle.maxDeceleration;
  let gap = 0;
  let penalty = 0;
  let worstExcess = 0;
  for (let interval = 0; interval < intervals; interval++) {
    const w = stages.w[interval];
    const a = stages.a[interval];
    const u = stages.a[interval + 1] - a;
    const trapezoid = stages.trapezoid[interval];
    const duration = stages.duration[interval];
    const rate = 1 / duration;
    const durationByW = stages.durationByW[interval];
    const durationByA = stages.durationByA[interval];
    const durationByU = stages.durationByU[interval];
    const from = firstRow[interval];
    const to = firstRow[interval + 1];
    let ww = 0;
    let wa = 0;
    let wu = 0;
    let aa = 0;
    let au = 0;
    let uu = 0;
    if (interval > 0) {
      // The duration's own curvature in w. The jerk rows' duals and the term in u damp what the model leaves out.
      const damping = begin ? 0 : (dual[from] + dual[from + 1]) / 2;
      ww = (0.375 * (duration + stages.duration[interval - 1]) + damping) / (w * w);
      uu = 0.2 * duration * square(trapezoid / (w + stages.w[interval + 1]));
    }
    let gradientW = durationByW;
    let gradientA = durationByA;
    let gradientU = durationByU;
    if (kind[to - 1] === SIDE_JERK) fillJerkPoints(jerkPoints, vehicle, stages, interval);

    for (let row = from; row < to; row++) {
      const rowKind = kind[row];
      let slopeW = byW[row];
      let slopeA = byA[row];
      let slopeU = byU[row];
      let share: number;
      if (rowKind === LINEAR) {
        share = slopeW * w + slopeA * a + slopeU * u;
      } else if (rowKind === JERK) {
        const direct = first[row] * rate;
        share = direct * u;
        const byDuration = -rate * clamp(share, 0, 9);
        slopeW = byDuration * durationByW;
        slopeA = byDuration * durationByA;
        slopeU = direct + byDuration * durationByU;
      } else if (rowKind === CAP) {
        slopeU = -second[row] * trapezoid;
        slopeA = slopeW * trapezoid + 2 * slopeU;
        share = slopeW * w + slopeA * a + slopeU * u;
      } else if (rowKind === FLOOR) {
        slopeA = slopeW * trapezoid;
        share = 1 + slopeW * w + slopeA * a;
      } else if (rowKind === SIDE_JERK && second[row] !== 0) {
        const at = (JERK_POINT_SIZE * first[row]) | 0;
        const sign = second[row];
        share = sign * jerkPoints[at];
        slopeW = sign * jerkPoints[at + 1];
        slopeA = sign * jerkPoints[at + 2];
        slopeU = sign * jerkPoints[at + 3];
      } else {
        // An ellipse, as the share (forward^2 + side^2 + 1) / 2.
        let sideW = first[row];
        let sideA = second[row];
        let sideU = third[row];
        let side = sideW * w + sideA * a + sideU * u;
        const place = rowKind === MIDDLE_ELLIPSE ? 0.5 : 0;
        let forwardW = 0;
        let forwardA = a + place * u > 0 ? perAcceleration : perDeceleration;
        let forwardU = forwardA * place;
        let forward = forwardA * (a + place * u);
        if (rowKind === SIDE_JERK) {
          const at = (JERK_POINT_SIZE * first[row]) | 0;
          side = jerkPoints[at];
          sideW = jerkPoints[at + 1];
          sideA = jerkPoints[at + 2];
          sideU = jerkPoints[at + 3];
          forward = jerkPoints[at + 4];
          forwardW = jerkPoints[at + 5];
          forwardA = jerkPoints[at + 6];
          forwardU = jerkPoints[at + 7];
        }
        share = (forward * forward + side * side + 1) / 2;
        slopeW = forward * forwardW + side * sideW;
        slopeA = forward * forwardA + side * sideA;
        slopeU = forward * forwardU + side * sideU;
        const force = begin ? (begin.product * stages.weight[interval]) / Math.max(begin.slack, 1 - share) : dual[row];
        ww += force * (forwardW * forwardW + sideW * sideW);
        wa += force * (forwardW * forwardA + sideW * sideA);
        wu += force * (forwardW * forwardU + sideW * sideU);
        aa += force * (forwardA * forwardA + sideA * sideA);
        au += force * (forwardA * forwardU + sideA * sideU);
        uu += force * (forwardU * forwardU + sideU * sideU);
      }
      if (begin) {
        slack[row] = Math.max(begin.slack, Math.abs(1 - share));
        dual[row] = (begin.product * stages.weight[interval]) / slack[row];
        give[row] /= stages.weight[interval];
      }
      const rowSlack = slack[row];
      const rowDual = dual[row];
      const given = give[row] * rowDual;
      const excess = share - 1 - given;
      const rowInverse = 1 / (rowSlack + given);
      const stiffness = rowDual * rowInverse;
      const pull = rowDual + stiffness * excess;
      byW[row] = slopeW;
      byA[row] = slopeA;
      byU[row] = slopeU;
      residual[row] = excess + rowSlack;
      inverse[row] = rowInverse;
      ww += stiffness * slopeW * slopeW;
      wa += stiffness * slopeW * slopeA;
      wu += stiffness * slopeW * slopeU;
      aa += stiffness * slopeA * slopeA;
      au += stiffness * slopeA * slopeU;
      uu += stiffness * slopeU * slopeU;
      gradientW += pull * slopeW;
      gradientA += pull * slopeA;
      gradientU += pull * slopeU;
      gap += rowSlack * rowDual;
      penalty += given * rowDual;
      if (excess > worstExcess) worstExcess = excess;
    }
    stages.hessianWW[interval] = ww;
    stages.hessianWA[interval] = wa;
    stages.hessianWU[interval] = wu;
    stages.hessianAA[interval] = aa;
    stages.hessianAU[interval] = au;
    stages.hessianUU[interval] = uu;
    stages.gradientW[interval] = gradientW;
    stages.gradientA[interval] = gradientA;
    stages.gradientU[interval] = gradientU;
  }
  workspace.gap = gap;
  workspace.penalty = penalty;
  workspace.worstExcess = worstExcess;
}
