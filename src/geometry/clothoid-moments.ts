import { GAUSS_8 } from "../math/quadrature.ts";

/**
 * The integrals from 0 to 1 of a heading's cosine and sine, times 1, t and t^2. They give a clothoid's end and its
 * derivatives. One object serves many integrations.
 */
export class ClothoidMoments {
  cosine0 = Number.NaN;
  cosine1 = Number.NaN;
  cosine2 = Number.NaN;
  sine0 = Number.NaN;
  sine1 = Number.NaN;
  sine2 = Number.NaN;

  /** For the heading `angle + (turn - bend) t + bend t^2` (rad). The work grows with `turn` and `bend`. */
  integrate(angle: number, turn: number, bend: number): this {
    const { nodes, weights } = GAUSS_8;
    let cosine0 = 0;
    let cosine1 = 0;
    let cosine2 = 0;
    let sine0 = 0;
    let sine1 = 0;
    let sine2 = 0;
    const parts = Math.ceil(Math.max((Math.abs(turn) + Math.abs(bend)) / 2, Math.sqrt(2 * Math.abs(bend)), 1));
    for (let part = 0; part < parts; part++) {
      for (let node = 0; node < nodes.length; node++) {
        const share = (part + nodes[node]) / parts;
        const heading = angle + share * (turn - bend + bend * share);
        const cosine = (weights[node] / parts) * Math.cos(heading);
        const sine = (weights[node] / parts) * Math.sin(heading);
        cosine0 += cosine;
        cosine1 += cosine * share;
        cosine2 += cosine * share * share;
        sine0 += sine;
        sine1 += sine * share;
        sine2 += sine * share * share;
      }
    }
    this.cosine0 = cosine0;
    this.cosine1 = cosine1;
    this.cosine2 = cosine2;
    this.sine0 = sine0;
    this.sine1 = sine1;
    this.sine2 = sine2;
    return this;
  }
}
