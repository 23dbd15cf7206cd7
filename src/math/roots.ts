const MOST_STEPS = 200;

/**
 * A root of `residual` between two points at which its signs differ, by the Anderson-Bjorck false position method.
 * It ends when the residual is within `tolerance` or the bracket cannot shrink. Without a change of sign it returns
 * the end with the smaller residual.
 */
export function findRoot(residual: (x: number) => number, from: number, to: number, tolerance = 0): number {
  let kept = from;
  let latest = to;
  let atKept = residual(kept);
  let atLatest = residual(latest);
  if (!(atKept * atLatest < 0)) return Math.abs(atKept) <= Math.abs(atLatest) ? kept : latest;
  for (let step = 0; step < MOST_STEPS && Math.abs(atLatest) > tolerance; step++) {
    let next = latest - (atLatest * (latest - kept)) / (atLatest - atKept);
    // The occasional halving bounds the work on functions that are flat at one end.
    if (step % 6 === 5 || !((next - kept) * (next - latest) < 0)) next = (kept + latest) / 2;
    if (next === kept || next === latest) break;
    const atNext = residual(next);
    if (atNext * atLatest < 0) {
      kept = latest;
      atKept = atLatest;
    } else {
      const gain = 1 - atNext / atLatest;
      atKept *= gain > 0 ? gain : 0.5;
    }
    latest = next;
    atLatest = atNext;
  }
  return latest;
}

/** Halves the gap between a value that `passes` and one that does not, and returns the passing end. */
export function narrowDown(passes: (x: number) => boolean, passing: number, failing: number, halvings: number): number {
  let good = passing;
  let bad = failing;
  for (let step = 0; step < halvings; step++) {
    const middle = (good + bad) / 2;
    if (passes(middle)) good = middle;
    else bad = middle;
  }
  return good;
}
