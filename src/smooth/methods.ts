import { CLOTHOID_SMOOTHERS } from "./clothoid/methods.ts";
import { POLYNOMIAL_SMOOTHERS } from "./polynomial/methods.ts";
import type { Smoother } from "./smoother.ts";
import { splineSmoother } from "./spline/method.ts";

/** Every value of `path.smoother`; the first is the default. */
export const SMOOTHERS: readonly Smoother[] = [splineSmoother, ...CLOTHOID_SMOOTHERS, ...POLYNOMIAL_SMOOTHERS];
