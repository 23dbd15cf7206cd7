import type { Deadline } from "../common/deadline.ts";
import type { Method } from "../common/method.ts";
import type { ParameterValues } from "../common/parameter.ts";
import type { Limit } from "../vehicle/limits.ts";
import type { Vehicle } from "../vehicle/vehicle.ts";
import type { Pace, Profile } from "./profile.ts";
import { type Span, spansBetween } from "./spans.ts";

/** One move to be timed. Everything is measured along the way of travel, so reversing needs no special case. */
export interface SpeedProblem {
  vehicle: Vehicle;
  limits: readonly Limit[];
  /** At least one, without gaps, from distance 0. They carry the top speed. */
  spans: readonly Span[];
  start: Pace;
  goal: Pace;
  deadline: Deadline;
  parameters: ParameterValues;
}

/** A profile, which may still exceed limits: the verifier names those. */
export interface Timing {
  profile: Profile;
  warnings?: string[];
}

/** Why there is no profile, and how far along the move (m). */
export interface NoTiming {
  reason: string;
  distance: number;
}

/** The stage from a path and limits to a profile. */
export interface SpeedMethod extends Method {
  time(problem: SpeedProblem): Timing | NoTiming;
}

export const problemLength = ({ spans }: SpeedProblem): number => spans[spans.length - 1].to;

/** The part of a problem between two distances, with new paces at its ends. */
export function partOfProblem(problem: SpeedProblem, from: number, to: number, start: Pace, goal: Pace): SpeedProblem {
  return { ...problem, spans: spansBetween(problem.spans, from, to), start, goal };
}
