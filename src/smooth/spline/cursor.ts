import type { Knot } from "./knot.ts";

/** Six coefficients for x, then six for y. */
const TERMS = 12;

/**
 * Visits places on the path, with each piece replaced by a quintic, which needs no trigonometry. A place is a piece's
 * index plus the share of its length.
 */
export class Cursor {
  /** The place last visited: its piece and its share of that, its position and its unit tangent. */
  piece = 0;
  share = Number.NaN;
  x = Number.NaN;
  y = Number.NaN;
  tangentX = Number.NaN;
  tangentY = Number.NaN;
  readonly #knots: readonly Knot[];
  readonly #terms: Float64Array;

  constructor(knots: readonly Knot[]) {
    this.#knots = knots;
    this.#terms = new Float64Array(TERMS * (knots.length - 1));
    let cosine = Math.cos(knots[0].heading);
    let sine = Math.sin(knots[0].heading);
    for (let piece = 0; piece + 1 < knots.length; piece++) {
      const { x, y, length, startCurvature, endCurvature } = knots[piece];
      const next = knots[piece + 1];
      const startX = length * cosine;
      const startY = length * sine;
      cosine = Math.cos(next.heading);
      sine = Math.sin(next.heading);
      const endX = length * cosine;
      const endY = length * sine;
      const startRate = length * startCurvature;
      const endRate = length * endCurvature;
      this.#hermite(TERMS * piece, x, next.x - x, startX, endX, -startRate * startY, -endRate * endY);
      this.#hermite(TERMS * piece + 6, y, next.y - y, startY, endY, startRate * startX, endRate * endX);
    }
  }

  /** The quintic on [0, 1] with the given first and second derivatives at its ends. */
  #hermite(at: number, from: number, rise: number, slope: number, endSlope: number, bend: number, endBend: number) {
    const terms = this.#terms;
    terms[at] = from;
    terms[at + 1] = slope;
    terms[at + 2] = bend / 2;
    terms[at + 3] = 10 * rise - 6 * slope - 4 * endSlope - 1.5 * bend + 0.5 * endBend;
    terms[at + 4] = -15 * rise + 8 * slope + 7 * endSlope + 1.5 * bend - endBend;
    terms[at + 5] = 6 * rise - 3 * slope - 3 * endSlope - 0.5 * bend + 0.5 * endBend;
  }

  visit(place: number): void {
    const terms = this.#terms;
    const piece = Math.min(place | 0, this.#knots.length - 2);
    const share = place - piece;
    const first = TERMS * piece;
    let x = terms[first + 5];
    let y = terms[first + 11];
    let slopeX = 0;
    let slopeY = 0;
    for (let term = first + 4; term >= first; term--) {
      slopeX = slopeX * share + x;
      slopeY = slopeY * share + y;
      x = x * share + terms[term];
      y = y * share + terms[term + 6];
    }
    const perLength = 1 / this.#knots[piece].length;
    this.piece = piece;
    this.share = share;
    this.x = x;
    this.y = y;
    this.tangentX = slopeX * perLength;
    this.tangentY = slopeY * perLength;
  }
}
