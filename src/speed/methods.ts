import { OPTIMAL_SPEED } from "./optimal/method.ts";
import type { SpeedMethod } from "./problem.ts";

/** Every value of `speed.method`. */
export const SPEED_METHODS: readonly SpeedMethod[] = [OPTIMAL_SPEED];
