import { clamp, sum } from "../../math/scalar.ts";
import { FIXED, type Model } from "./model.ts";
import { BOUND, ROW_SIZE, type Rows, SOFTNESS } from "./rows.ts";

const SLACK = 6;
const DUAL = 7;
const SLACK_STEP = 8;
const DUAL_STEP = 9;

const MOST_ITERATIONS = 40;
/** Slack times dual, for every row at the start. */
const FIRST_GAP = 0.3;
/** The duality gap must fall to this share of the cost. */
const ACCURACY = 0.005;

/** The upper triangle of one piece's block, row by row. */
const block = new Float64Array(10);

/** Adds each row's outer product, weighted by how tight it is, to the matrix. */
function stiffen({ slots, matrix, stiffness }: Model, { values, begins }: Rows): void {
  for (let piece = 0; piece < stiffness.length; piece++) {
    for (let entry = 0; entry < block.length; entry++) block[entry] = 0;
    for (let row = begins[piece]; row < begins[piece + 1]; row += ROW_SIZE) {
      const weight = values[row + DUAL] / (values[row + SLACK] + values[row + SOFTNESS] * values[row + DUAL]);
      const move = values[row];
      const turn = values[row + 1];
      const nextMove = values[row + 2];
      const nextTurn = values[row + 3];
      block[0] += weight * move * move;
      block[1] += weight * move * turn;
      block[2] += weight * move * nextMove;
      block[3] += weight * move * nextTurn;
      block[4] += weight * turn * turn;
      block[5] += weight * turn * nextMove;
      block[6] += weight * turn * nextTurn;
      block[7] += weight * nextMove * nextMove;
      block[8] += weight * nextMove * nextTurn;
      block[9] += weight * nextTurn * nextTurn;
    }
    for (let first = 2 * piece, entry = 0; first < 2 * piece + 4; first++) {
      for (let second = first; second < 2 * piece + 4; second++, entry++) {
        if (slots[first] === FIXED || slots[second] === FIXED) continue;
        matrix.add(slots[first], slots[second], stiffness[piece] * block[entry]);
      }
    }
  }
}

/** Solves for the whole step at which every slack times dual is `centre`, less a share of the last steps' product. */
function aim(model: Model, { values, begins }: Rows, centre: number, correction: number, target: Float64Array): void {
  const { slots, stiffness } = model;
  target.set(model.force);
  for (let piece = 0; piece < stiffness.length; piece++) {
    let move = 0;
    let turn = 0;
    let nextMove = 0;
    let nextTurn = 0;
    for (let row = begins[piece]; row < begins[piece + 1]; row += ROW_SIZE) {
      const slack = values[row + SLACK];
      const dual = values[row + DUAL];
      const wish = centre - correction * values[row + SLACK_STEP] * values[row + DUAL_STEP];
      const push = (wish + dual * (slack - values[row + BOUND])) / (slack + values[row + SOFTNESS] * dual);
      values[row + DUAL_STEP] = push;
      move += push * values[row];
      turn += push * values[row + 1];
      nextMove += push * values[row + 2];
      nextTurn += push * values[row + 3];
    }
    target[slots[2 * piece]] -= stiffness[piece] * move;
    target[slots[2 * piece + 1]] -= stiffness[piece] * turn;
    target[slots[2 * piece + 2]] -= stiffness[piece] * nextMove;
    target[slots[2 * piece + 3]] -= stiffness[piece] * nextTurn;
  }
  target[FIXED] = 0;
  model.matrix.solve(target);
}

/** Sets the steps of the slacks and duals, and returns the stride that keeps them positive and what it does to the gap. */
function follow({ slots, stiffness }: Model, { values, begins }: Rows, target: Float64Array) {
  let steepest = 0;
  let linear = 0;
  let quadratic = 0;
  for (let piece = 0; piece < stiffness.length; piece++) {
    const move = target[slots[2 * piece]];
    const turn = target[slots[2 * piece + 1]];
    const nextMove = target[slots[2 * piece + 2]];
    const nextTurn = target[slots[2 * piece + 3]];
    for (let row = begins[piece]; row < begins[piece + 1]; row += ROW_SIZE) {
      const slack = values[row + SLACK];
      const dual = values[row + DUAL];
      const softness = values[row + SOFTNESS];
      const used =
        move * values[row] + turn * values[row + 1] + nextMove * values[row + 2] + nextTurn * values[row + 3];
      const nextDual = values[row + DUAL_STEP] + (used * dual) / (slack + softness * dual);
      const slackStep = values[row + BOUND] - used + softness * nextDual - slack;
      const dualStep = nextDual - dual;
      values[row + SLACK_STEP] = slackStep;
      values[row + DUAL_STEP] = dualStep;
      if (-slackStep > steepest * slack) steepest = -slackStep / slack;
      if (-dualStep > steepest * dual) steepest = -dualStep / dual;
      linear += slack * dualStep + dual * slackStep;
      quadratic += slackStep * dualStep;
    }
  }
  const stride = Math.min(1, 0.99 / steepest);
  return { stride, gapChange: (stride * (linear + stride * quadratic) * ROW_SIZE) / begins[stiffness.length] };
}

/**
 * The step that minimises the model within the rows, by Mehrotra's predictor-corrector method. A row gives way by its
 * softness times its dual, so there always is one. Duals are in units of their piece's stiffness, so that pieces of
 * 5 cm and 500 m converge together. The model's matrix is used up.
 */
export function solveRound(model: Model, rows: Rows): Float64Array {
  const { matrix, stiffness } = model;
  const { values } = rows;
  const end = rows.begins[stiffness.length];
  const plain = matrix.values.slice();
  const step = new Float64Array(model.force.length);
  const target = new Float64Array(step.length);
  for (let row = 0; row < end; row += ROW_SIZE) {
    values[row + SLACK] = Math.max(values[row + BOUND], FIRST_GAP);
    values[row + DUAL] = FIRST_GAP / values[row + SLACK];
    values[row + SLACK_STEP] = 0;
    values[row + DUAL_STEP] = 0;
  }
  const enough = clamp((ACCURACY * model.cost * stiffness.length * ROW_SIZE) / end / sum(stiffness), 1e-10, 1e-5);
  let gap = FIRST_GAP;
  let residue = 1;
  for (let iteration = 0; iteration < MOST_ITERATIONS && (gap > enough || residue > 1e-3); iteration++) {
    matrix.values.set(plain);
    stiffen(model, rows);
    matrix.factor();
    aim(model, rows, 0, 0, target);
    const predicted = follow(model, rows, target);
    aim(model, rows, gap * Math.min(1, 1 + predicted.gapChange / gap) ** 3, predicted.stride, target);
    const { stride, gapChange } = follow(model, rows, target);
    for (let row = 0; row < end; row += ROW_SIZE) {
      values[row + SLACK] += stride * values[row + SLACK_STEP];
      values[row + DUAL] += stride * values[row + DUAL_STEP];
    }
    for (let slot = 0; slot < step.length; slot++) step[slot] += stride * (target[slot] - step[slot]);
    gap += gapChange;
    residue *= 1 - stride;
  }
  return step;
}
