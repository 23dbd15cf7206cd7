import { clamp, lastIndexAtMost } from "../math/scalar.ts";
import { shiftedZones } from "../speed/spans.ts";
import { completeState, directionOf, type State, steeringAngle } from "../vehicle/vehicle.ts";
import type { Course, Step } from "./course.ts";
import { cutMove, distanceOf, durationOf, type Instant, instantOf, type Move } from "./move.ts";
import { sampleCount, type Trajectory, type TrajectorySample } from "./sample.ts";

/** All that a timeline is made from. It is plain data, so it can cross threads. */
export interface TimelineData {
  moves: readonly Move[];
  /** The state at time 0, and the only one if there are no moves. */
  start: State;
  /** m; 0 on a unicycle. */
  wheelbase: number;
  /** s */
  samplePeriod: number;
}

/** The one implementation of `Trajectory`: moves, one after another. */
export class Timeline implements Trajectory {
  readonly data: TimelineData;
  readonly duration: number;
  readonly length: number;
  /** When each move starts (s), and after what distance (m). */
  readonly startTimes: readonly number[];
  readonly startDistances: readonly number[];

  constructor(data: TimelineData) {
    const startTimes: number[] = [];
    const startDistances: number[] = [];
    let duration = 0;
    let length = 0;
    for (const move of data.moves) {
      startTimes.push(duration);
      startDistances.push(length);
      duration += durationOf(move);
      length += distanceOf(move);
    }
    this.data = data;
    this.duration = duration;
    this.length = length;
    this.startTimes = startTimes;
    this.startDistances = startDistances;
  }

  get moves(): readonly Move[] {
    return this.data.moves;
  }

  #instant(index: number, time: number): Instant {
    const { moves, start, wheelbase } = this.data;
    if (moves.length === 0) return { ...start, distance: 0, jerk: 0 };
    const elapsed = time >= this.duration ? Number.POSITIVE_INFINITY : time - this.startTimes[index];
    const instant = instantOf(moves[index], elapsed, wheelbase);
    // A method without a jerk limit steps away from the start's acceleration at once. The first instant still has it.
    if (time <= 0 && Math.abs(instant.acceleration - start.acceleration) > 1e-6)
      instant.acceleration = start.acceleration;
    return instant;
  }

  /** The state at `time`, as the start of another request. */
  stateAt(time: number): State {
    return completeState(this.#instant(lastIndexAtMost(this.startTimes, time), time));
  }

  at(time: number): TrajectorySample {
    if (Number.isNaN(time)) throw new RangeError("The time on a trajectory must be a number, not NaN");
    const index = lastIndexAtMost(this.startTimes, time);
    const move: Move | undefined = this.data.moves[index];
    const { x, y, heading, curvature, speed, acceleration, jerk, yawRate, distance } = this.#instant(index, time);
    return {
      t: clamp(time, 0, this.duration),
      s: (this.startDistances[index] ?? 0) + distance,
      x,
      y,
      heading,
      curvature,
      speed,
      acceleration,
      jerk,
      yawRate: yawRate + speed * curvature,
      steeringAngle: steeringAngle(this.data, curvature) + 0,
      direction: move?.kind === "drive" ? move.direction : directionOf(speed, acceleration),
    };
  }

  *samples(period = this.data.samplePeriod): IterableIterator<TrajectorySample> {
    if (!(period > 0 && period < Number.POSITIVE_INFINITY)) {
      throw new RangeError(`The sample period must be a positive number of seconds, not ${period}`);
    }
    const count = sampleCount(this.duration, period);
    for (let index = 0; index < count - 1; index++) yield this.at(index * period);
    yield this.at(this.duration);
  }

  /** The part between two times, starting again at time 0. */
  cut(from: number, to = this.duration): Timeline {
    const moves = this.moves.flatMap((move, index) => {
      const begin = this.startTimes[index];
      const end = this.startTimes[index + 1] ?? this.duration;
      if (Math.min(to, end) <= Math.max(from, begin)) return [];
      const until = to >= end ? Number.POSITIVE_INFINITY : to - begin;
      return [cutMove(move, from - begin, until, this.data.wheelbase)];
    });
    return new Timeline({ ...this.data, moves, start: this.stateAt(from) });
  }

  /** This timeline, then one that starts in the state in which this one ends. */
  followedBy(next: Timeline): Timeline {
    return new Timeline({ ...next.data, moves: [...this.moves, ...next.moves], start: this.data.start });
  }

  /** The way that it goes, to be timed again. */
  course(): Course {
    const steps = this.moves.flatMap((move, index): readonly Step[] => {
      if (move.kind === "drive") {
        const afterStop = this.moves[index - 1]?.kind === "drive" && move.profile.phases[0]?.speed === 0;
        return afterStop ? [{ wait: 0 }, ...move.path.segments] : move.path.segments;
      }
      if (move.kind === "turn") return [{ turn: move.side * move.profile.end.distance }];
      return [{ wait: move.fromCurvature === move.toCurvature ? move.duration : 0 }];
    });
    const zones = this.moves.flatMap((move, index) =>
      move.kind === "drive" ? shiftedZones(move.zones, this.startDistances[index]) : [],
    );
    const { x, y, heading } = this.data.start;
    return { start: { x, y, heading }, steps, zones };
  }
}
