import { SkylineMatrix } from "../../math/skyline.ts";
import { FIXED } from "../spline/model.ts";

/** Each knot has this many unknowns, and a piece has those of its two knots. */
export const PER_KNOT = 4;
export const WIDTH = 2 * PER_KNOT;

/** An affine function of one piece's step: its slopes by the unknowns, and at `VALUE` its value without a step. */
export type Form = Float64Array;
export const VALUE = WIDTH;
export const emptyForm = (): Form => new Float64Array(WIDTH + 1);

/** A row is its form, and then the solver's own numbers. */
const SLACK = VALUE + 1;
const DUAL = VALUE + 2;
const SLACK_STEP = VALUE + 3;
const DUAL_STEP = VALUE + 4;
const ROW_SIZE = VALUE + 5;

/** How far a row gives way for each unit of its dual, so that a step always exists. */
const SOFTNESS = 1e-6;
/** Slack times dual, for every row at the start and at the end. */
const FIRST_GAP = 0.03;
const LAST_GAP = 1e-5;
const MOST_ITERATIONS = 30;

/** Where the unknowns stand in the linear system, and how far to the left each of its rows reaches. */
export interface Numbering {
  /** By `PER_KNOT * knot + unknown`. */
  slots: Int32Array;
  firstColumns: Int32Array;
}

/**
 * A quadratic programme along a chain of pieces, solved by Mehrotra's method. It is the smoother's inner problem with
 * twice the unknowns; that one's loops are unrolled for its four, as every plan waits for them.
 */
export class Programme {
  readonly #slots: Int32Array;
  readonly #matrix: SkylineMatrix;
  readonly #force: Float64Array;
  /** Each piece's duals are in units of its weight. */
  readonly #weights: Float64Array;
  /** Where each piece's rows end. */
  readonly #ends: Int32Array;
  #rows: Float64Array;
  #filled = 0;
  /** One piece's part of the matrix, and of a vector. */
  readonly #block = new Float64Array(WIDTH * WIDTH);
  readonly #part = new Float64Array(WIDTH);
  #piece = 0;

  constructor({ slots, firstColumns }: Numbering) {
    const pieces = slots.length / PER_KNOT - 1;
    this.#slots = slots;
    this.#matrix = new SkylineMatrix(firstColumns);
    this.#matrix.add(FIXED, FIXED, 1);
    this.#force = new Float64Array(firstColumns.length);
    this.#weights = new Float64Array(pieces);
    this.#ends = new Int32Array(pieces);
    this.#rows = new Float64Array(32 * ROW_SIZE * pieces);
  }

  /** Adds `weight * form` to the cost. Like all that follows, it concerns the piece under way. */
  addCost(form: Form, weight: number): void {
    for (let unknown = 0; unknown < WIDTH; unknown++) {
      this.#force[this.#slots[PER_KNOT * this.#piece + unknown]] -= weight * form[unknown];
    }
  }

  /** Adds half of `weight` times the square of the form's change. */
  addStiffness(form: Form, weight: number): void {
    this.#addOuterProduct(form, 0, weight);
  }

  /** Adds `sign * form` to the equation whose multiplier stands at `slot`. The sum is to be 0. */
  addToEquation(slot: number, form: Form, sign: number): void {
    this.#force[slot] -= sign * form[VALUE];
    for (let unknown = 0; unknown < WIDTH; unknown++) {
      const column = this.#slots[PER_KNOT * this.#piece + unknown];
      if (column !== FIXED) this.#matrix.add(slot, column, sign * form[unknown]);
    }
  }

  /** Requires `factor * form <= bound`, both of order 1. */
  addRow(form: Form, factor: number, bound: number): void {
    if (this.#filled === this.#rows.length) {
      const full = this.#rows;
      this.#rows = new Float64Array(2 * full.length);
      this.#rows.set(full);
    }
    const rows = this.#rows;
    const row = this.#filled;
    for (let unknown = 0; unknown < WIDTH; unknown++) rows[row + unknown] = factor * form[unknown];
    rows[row + VALUE] = bound - factor * form[VALUE];
    rows[row + SLACK] = Math.max(rows[row + VALUE], Math.sqrt(FIRST_GAP));
    rows[row + DUAL] = FIRST_GAP / rows[row + SLACK];
    this.#filled += ROW_SIZE;
  }

  /** Goes on to the next piece. `weight` is this one's share of the cost. */
  endPiece(weight: number): void {
    this.#flushBlock(this.#piece);
    this.#weights[this.#piece] = weight;
    this.#ends[this.#piece++] = this.#filled;
  }

  #addOuterProduct(slopes: Float64Array, at: number, weight: number): void {
    const block = this.#block;
    for (let first = 0; first < WIDTH; first++) {
      const scaled = weight * slopes[at + first];
      if (scaled === 0) continue;
      for (let second = first; second < WIDTH; second++) block[WIDTH * first + second] += scaled * slopes[at + second];
    }
  }

  #flushBlock(piece: number): void {
    for (let first = 0; first < WIDTH; first++) {
      const row = this.#slots[PER_KNOT * piece + first];
      for (let second = first; second < WIDTH && row !== FIXED; second++) {
        const column = this.#slots[PER_KNOT * piece + second];
        if (column !== FIXED) this.#matrix.add(row, column, this.#block[WIDTH * first + second]);
      }
    }
    this.#block.fill(0);
  }

  /** Moves the slacks and duals by `stride`, and adds each row to the matrix, weighted by its tightness. */
  #stiffen(stride: number): void {
    const rows = this.#rows;
    for (let piece = 0, row = 0; piece < this.#ends.length; piece++) {
      for (; row < this.#ends[piece]; row += ROW_SIZE) {
        rows[row + SLACK] += stride * rows[row + SLACK_STEP];
        rows[row + DUAL] += stride * rows[row + DUAL_STEP];
        const dual = rows[row + DUAL];
        this.#addOuterProduct(rows, row, (this.#weights[piece] * dual) / (rows[row + SLACK] + SOFTNESS * dual));
      }
      this.#flushBlock(piece);
    }
  }

  /** Solves for the whole step at which every slack times dual is `centre`, less a share of the last steps' product. */
  #aim(centre: number, correction: number, target: Float64Array): void {
    const rows = this.#rows;
    const part = this.#part;
    target.set(this.#force);
    for (let piece = 0, row = 0; piece < this.#ends.length; piece++) {
      for (; row < this.#ends[piece]; row += ROW_SIZE) {
        const slack = rows[row + SLACK];
        const dual = rows[row + DUAL];
        const wish = centre - correction * rows[row + SLACK_STEP] * rows[row + DUAL_STEP];
        const push = (wish + dual * (slack - rows[row + VALUE])) / (slack + SOFTNESS * dual);
        rows[row + DUAL_STEP] = push;
        for (let unknown = 0; unknown < WIDTH; unknown++) part[unknown] += push * rows[row + unknown];
      }
      for (let unknown = 0; unknown < WIDTH; unknown++) {
        target[this.#slots[PER_KNOT * piece + unknown]] -= this.#weights[piece] * part[unknown];
        part[unknown] = 0;
      }
    }
    target[FIXED] = 0;
    this.#matrix.solve(target);
  }

  /** Sets the steps of the slacks and duals. Returns the stride that keeps them positive, and what it does to the gap. */
  #follow(target: Float64Array): { stride: number; gapChange: number } {
    const rows = this.#rows;
    const part = this.#part;
    let steepest = 0;
    let linear = 0;
    let quadratic = 0;
    for (let piece = 0, row = 0; piece < this.#ends.length; piece++) {
      for (let unknown = 0; unknown < WIDTH; unknown++) part[unknown] = target[this.#slots[PER_KNOT * piece + unknown]];
      for (; row < this.#ends[piece]; row += ROW_SIZE) {
        const slack = rows[row + SLACK];
        const dual = rows[row + DUAL];
        let used = 0;
        for (let unknown = 0; unknown < WIDTH; unknown++) used += part[unknown] * rows[row + unknown];
        const nextDual = rows[row + DUAL_STEP] + (used * dual) / (slack + SOFTNESS * dual);
        const slackStep = rows[row + VALUE] - used + SOFTNESS * nextDual - slack;
        const dualStep = nextDual - dual;
        rows[row + SLACK_STEP] = slackStep;
        rows[row + DUAL_STEP] = dualStep;
        if (-slackStep > steepest * slack) steepest = -slackStep / slack;
        if (-dualStep > steepest * dual) steepest = -dualStep / dual;
        linear += slack * dualStep + dual * slackStep;
        quadratic += slackStep * dualStep;
      }
    }
    part.fill(0);
    const stride = Math.min(1, 0.99 / steepest);
    return { stride, gapChange: (stride * (linear + stride * quadratic) * ROW_SIZE) / this.#filled };
  }

  /** The step, by slot. The programme is used up. */
  solve(): Float64Array {
    const matrix = this.#matrix;
    const plain = matrix.values.slice();
    const step = new Float64Array(this.#force.length);
    const target = new Float64Array(step.length);
    let gap = FIRST_GAP;
    let residue = 1;
    let stride = 0;
    for (let iteration = 0; iteration < MOST_ITERATIONS && (gap > LAST_GAP || residue > 1e-3); iteration++) {
      matrix.values.set(plain);
      this.#stiffen(stride);
      matrix.factor();
      this.#aim(0, 0, target);
      const predicted = this.#follow(target);
      this.#aim(gap * Math.min(1, 1 + predicted.gapChange / gap) ** 3, predicted.stride, target);
      const corrected = this.#follow(target);
      stride = corrected.stride;
      for (let slot = 0; slot < step.length; slot++) step[slot] += stride * (target[slot] - step[slot]);
      gap += corrected.gapChange;
      residue *= 1 - stride;
    }
    return step;
  }
}
