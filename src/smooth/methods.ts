import { POLYNOMIAL_SMOOTHERS } from "./polynomial/methods.ts";
import type { Smoother } from "./smoother.ts";
import { splineSmoother } from "./spline/method.ts";

/** Every value of `path.smoother`; the first is the default. */
export const SMOOTHERS: readonly Smoother[] = [splineSmoother, ...POLYNOMIAL_SMOOTHERS];
