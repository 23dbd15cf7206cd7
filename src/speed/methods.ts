import { ACCELERATION_LIMITED } from "./acceleration-limited.ts";
import { ALGEBRAIC } from "./algebraic.ts";
import { CONVEX } from "./convex/method.ts";
import { JERK_PASSES } from "./jerk-passes/method.ts";
import { OPTIMAL_SPEED } from "./optimal/method.ts";
import type { SpeedMethod } from "./problem.ts";
import { REACHABILITY } from "./reachability.ts";
import { THREE_PHASE } from "./three-phase/method.ts";
import { VECTOR_JERK } from "./vector-jerk/method.ts";

/** Every value of `speed.method`. */
export const SPEED_METHODS: readonly SpeedMethod[] = [
  OPTIMAL_SPEED,
  ACCELERATION_LIMITED,
  REACHABILITY,
  ALGEBRAIC,
  JERK_PASSES,
  VECTOR_JERK,
  CONVEX,
  THREE_PHASE,
];
