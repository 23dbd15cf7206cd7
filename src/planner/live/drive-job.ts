import { deadlineAt, OutOfTime } from "../../common/deadline.ts";
import { type Failure, isFailure } from "../../common/failure.ts";
import { formatNumber } from "../../common/wording.ts";
import { Judge } from "../../trajectory/judge.ts";
import { Timeline, type TimelineData } from "../../trajectory/timeline.ts";
import type { Vehicle } from "../../vehicle/vehicle.ts";
import { planRequest } from "../plan.ts";
import { rulesOf } from "../rules-of.ts";
import { vehicleOf } from "../vehicle-of.ts";
import { brake, isResting } from "./braking.ts";
import { type Destination, destinationOf, type PreviousPath } from "./destination.ts";
import type { Mission } from "./mission.ts";
import type { JobOutcome } from "./result.ts";
import type { LiveParameters } from "./settings.ts";
import type { Outlook } from "./splice.ts";
import { excessWarnings, isNoWorse, type Vetted, vet } from "./vetting.ts";

/** Planning a mission for a robot that may be moving. */
export interface DriveJob {
  kind: "drive";
  parameters: LiveParameters;
  mission: Mission;
  previous?: PreviousPath;
  /** What the robot does from the job's start on. The new motion leaves it after `lead` seconds. */
  ahead: TimelineData;
  source: Outlook["source"];
  lead: number;
  /** The active trajectory is still under way to its own mission, and was planned with these parameters. */
  mayKeep: boolean;
  /** When only limits have changed: the whole active trajectory and the splice's time on it, to be timed again. */
  retime?: { trajectory: TimelineData; from: number };
}

/** A robot that is too fast for a request tries it again after each of these shares of its braking. */
const BRAKING_SHARES = [1 / 3, 2 / 3, 1];
/** To end on the goal rather than within its tolerance is worth this share more time, and these seconds. */
const EXACTNESS_SHARE = 0.02;
const EXACTNESS_TIME = 0.05;

/** A verified motion from the splice on. */
interface Plan extends Vetted {
  status: "ok" | "relaxed";
  /** The warnings, but for those on its excesses, whose times change with each splice. */
  notes: string[];
}

function planOf(found: { status: Plan["status"]; trajectory: Timeline; warnings: string[] }, vehicle: Vehicle): Plan {
  const { status, trajectory, warnings } = found;
  const vetted = status === "ok" ? { trajectory, excesses: [] } : vet(trajectory, vehicle);
  const onExcesses = excessWarnings(vetted);
  return { ...vetted, status, notes: warnings.filter((warning) => !onExcesses.includes(warning)) };
}

class Search {
  readonly #job: DriveJob;
  readonly #clock: () => number;
  readonly #vehicle: Vehicle;
  readonly #head: Timeline;
  /** The outlook from the splice on. */
  readonly #onward: Timeline;
  readonly #destination: Destination;
  /** No attempt starts after this time. */
  readonly #end: number;

  constructor(job: DriveJob, clock: () => number) {
    const ahead = new Timeline(job.ahead);
    this.#job = job;
    this.#clock = clock;
    this.#end = clock() + job.parameters["planning.timeout"];
    this.#vehicle = vehicleOf(job.parameters);
    this.#head = ahead.cut(0, job.lead);
    this.#onward = ahead.cut(job.lead);
    this.#destination = destinationOf(job.mission, job.previous, this.#onward.data.start, job.parameters);
  }

  /** Plans from the end of `braking`, or from the splice. */
  #attempt(braking?: Timeline): Plan | Failure {
    const start = braking ? braking.stateAt(braking.duration) : this.#onward.data.start;
    const request = this.#destination.request(start, braking !== undefined);
    const result = planRequest(request, { configured: this.#job.parameters, clock: this.#clock });
    if (!result.trajectory) return { status: result.status, message: result.message };
    const plan = planOf(result, this.#vehicle);
    const notes = [...this.#destination.warnings, ...plan.notes];
    if (!braking) return { ...plan, notes };
    const note = `too fast to take the request as it is, the robot first brakes for ${formatNumber(braking.length)} m`;
    return { ...plan, ...vet(braking.followedBy(plan.trajectory), this.#vehicle), notes: [note, ...notes] };
  }

  #retimed(): Plan | undefined {
    const { retime, parameters } = this.#job;
    if (!retime) return undefined;
    const tail = new Timeline(retime.trajectory).cut(retime.from);
    const rules = rulesOf(parameters, deadlineAt(this.#end, this.#clock));
    try {
      const outcome = new Judge(rules, { start: this.#onward.data.start, goal: {} }).offer(tail.course());
      return isFailure(outcome) ? undefined : planOf(outcome, this.#vehicle);
    } catch (error) {
      if (error instanceof OutOfTime) return undefined;
      throw error;
    }
  }

  /** The plan from the splice, unless braking first keeps the limits better. */
  #best(): Plan | Failure {
    const direct = this.#retimed() ?? this.#attempt();
    if (isResting(this.#onward.data.start)) return direct;
    if (isFailure(direct) ? direct.status === "invalid_input" : direct.status === "ok") return direct;
    const braking = brake(this.#onward, this.#vehicle);
    if (!isFailure(direct) && isNoWorse(direct, braking)) return direct;
    let best: Plan | undefined;
    let fromRest: Plan | Failure = direct;
    for (const share of BRAKING_SHARES) {
      if (this.#clock() > this.#end) break;
      fromRest = this.#attempt(braking.trajectory.cut(0, share * braking.trajectory.duration));
      if (isFailure(fromRest) || !isNoWorse(fromRest, braking)) continue;
      if (!best || fromRest.trajectory.duration < best.trajectory.duration) best = fromRest;
    }
    // Even from rest it breaks a limit: that is the method's nature, and braking does not help.
    if (!best && !isFailure(fromRest) && fromRest !== direct) return isFailure(direct) ? fromRest : direct;
    const sparesLimits = isFailure(direct) || isNoWorse(braking, direct);
    if (!sparesLimits) return direct;
    return best ?? (isFailure(fromRest) ? fromRest : this.#outOfTime());
  }

  #outOfTime(): Failure {
    const limit = `planning.timeout (${this.#job.parameters["planning.timeout"]} s)`;
    return { status: "timeout", message: `${limit} ran out before a trajectory within the limits was found; raise it` };
  }

  /** A way to arrive without planning: letting the active trajectory end, or braking. */
  #approach(): { vetted: Vetted; kept: boolean } | undefined {
    const { source, mayKeep, retime } = this.#job;
    if (retime) return undefined;
    if (source === "remainder" && mayKeep && this.#destination.isReachedBy(this.#onward)) {
      return { vetted: { trajectory: this.#onward, excesses: [] }, kept: true };
    }
    const vetted = brake(this.#onward, this.#vehicle);
    return this.#destination.isReachedBy(vetted.trajectory) ? { vetted, kept: false } : undefined;
  }

  #spliced({ trajectory, status, notes }: Plan, message: string): JobOutcome {
    const samplePeriod = this.#job.parameters["output.sample_period"];
    const whole = vet(new Timeline({ ...this.#head.followedBy(trajectory).data, samplePeriod }), this.#vehicle);
    return {
      status: whole.excesses.length > 0 ? "relaxed" : status,
      message,
      warnings: [...excessWarnings(whole), ...notes],
      trajectory: whole.trajectory.data,
      headMoves: this.#head.moves.length,
      routeAhead: this.#destination.routeAhead,
    };
  }

  run(): JobOutcome {
    const { unchanged, routeAhead } = this.#destination;
    const kept: JobOutcome = { status: "kept", message: "", warnings: [], routeAhead };
    if (unchanged && this.#job.mayKeep) return kept;
    const approach = this.#approach();
    const allowance = (1 + EXACTNESS_SHARE) * (approach?.vetted.trajectory.duration ?? 0);
    const plan = approach && allowance === 0 ? undefined : this.#best();
    if (plan && !approach) return isFailure(plan) ? { ...plan, warnings: [] } : this.#spliced(plan, "");
    if (plan?.status === "ok" && plan.trajectory.duration <= allowance + EXACTNESS_TIME) return this.#spliced(plan, "");
    if (!approach || approach.kept) return kept;
    return this.#spliced({ ...approach.vetted, status: "ok", notes: [] }, "arrived: within the goal tolerance");
  }
}

export const runDriveJob = (job: DriveJob, clock: () => number): JobOutcome => new Search(job, clock).run();
