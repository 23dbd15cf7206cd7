/** A cost to be lowered. It need not be smooth, and may be `Infinity` where there is no answer. */
export type Cost = (values: readonly number[]) => number;

export interface Minimum<Where = number[]> {
  at: Where;
  cost: number;
}

const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** The least cost on an interval: the best of an even grid, narrowed down by golden sections. */
export function minimiseOnInterval(
  cost: (at: number) => number,
  from: number,
  to: number,
  intervals: number,
  sections: number,
): Minimum<number> {
  let best = { at: from, cost: Number.POSITIVE_INFINITY };
  const tried = (at: number) => {
    const point = { at, cost: cost(at) };
    if (point.cost < best.cost) best = point;
    return point;
  };
  const step = (to - from) / intervals;
  for (let index = 0; index <= intervals; index++) tried(from + index * step);
  let low = Math.max(from, best.at - step);
  let high = Math.min(to, best.at + step);
  let left = tried(high - GOLDEN * (high - low));
  let right = tried(low + GOLDEN * (high - low));
  for (let count = 0; count < sections; count++) {
    if (left.cost < right.cost) {
      high = right.at;
      right = left;
      left = tried(high - GOLDEN * (high - low));
    } else {
      low = left.at;
      left = right;
      right = tried(low + GOLDEN * (high - low));
    }
  }
  return best;
}

/** Nelder and Mead's simplex search, for a few unknowns that act together. `steps` size the first simplex. */
export function minimiseBySimplex(
  cost: Cost,
  start: readonly number[],
  steps: readonly number[],
  evaluations: number,
): Minimum {
  let left = evaluations;
  const tried = (at: number[]): Minimum => {
    left--;
    const value = cost(at);
    return { at, cost: Number.isNaN(value) ? Number.POSITIVE_INFINITY : value };
  };
  const size = start.length;
  let simplex = [tried([...start]), ...steps.map((step, axis) => tried(start.with(axis, start[axis] + step)))];
  for (;;) {
    simplex.sort((one, other) => one.cost - other.cost || 0);
    const [best, worst] = [simplex[0], simplex[size]];
    if (left <= 0 || !(worst.cost - best.cost > 1e-7 * Math.abs(best.cost))) return best;
    const centre = start.map((_, axis) => (simplex.reduce((sum, { at }) => sum + at[axis], 0) - worst.at[axis]) / size);
    const beyond = (reach: number) => tried(centre.map((value, axis) => value + reach * (value - worst.at[axis])));
    const mirrored = beyond(1);
    if (mirrored.cost < simplex[size - 1].cost) {
      const further = mirrored.cost < best.cost ? beyond(2) : mirrored;
      simplex[size] = further.cost < mirrored.cost ? further : mirrored;
      continue;
    }
    const nearer = beyond(mirrored.cost < worst.cost ? 0.5 : -0.5);
    if (nearer.cost < Math.min(mirrored.cost, worst.cost)) simplex[size] = nearer;
    else simplex = [best, ...simplex.slice(1).map(({ at }) => tried(at.map((x, axis) => (x + best.at[axis]) / 2)))];
  }
}

/** Riedmiller and Braun's factors for a step that paid and for one that did not. */
const GROWTH = 1.2;
const REVERSAL = -0.5;
/** A step that has shrunk to this share of its first size has found all that there is. */
const LEAST_STEP = 0.01;

/**
 * RPROP without derivatives, one unknown at a time: a step that lowers the cost is kept and grows, and any other turns
 * back at half its size. It never moves to a worse place, so it does not tunnel through a forbidden region.
 */
export function minimiseByCoordinates(
  cost: Cost,
  start: readonly number[],
  firstSteps: readonly number[],
  evaluations: number,
): Minimum {
  const steps = [...firstSteps];
  const least = steps.map((step) => LEAST_STEP * Math.abs(step));
  let best = { at: [...start], cost: cost(start) };
  for (let left = evaluations, before = -1; left > 0 && left !== before; ) {
    before = left;
    for (let axis = 0; axis < steps.length; axis++) {
      for (let tries = 0; tries < 2 && left > 0 && Math.abs(steps[axis]) > least[axis]; tries++) {
        const at = best.at.with(axis, best.at[axis] + steps[axis]);
        const value = cost(at);
        left--;
        const pays = value < best.cost;
        steps[axis] *= pays ? GROWTH : REVERSAL;
        if (pays) best = { at, cost: value };
      }
    }
  }
  return best;
}
