import { findRoot } from "../math/roots.ts";

/** Speed (m/s, never negative) and acceleration (m/s^2) along the way of travel. */
export interface Pace {
  speed: number;
  acceleration: number;
}

export const AT_REST: Readonly<Pace> = { speed: 0, acceleration: 0 };

/** A pace at a time (s) and a distance (m) from the profile's start. */
export interface Progress extends Pace {
  time: number;
  distance: number;
}

/** A time of constant jerk. */
export interface Ramp {
  jerk: number;
  duration: number;
}

/** A ramp with the state that it starts from. */
export interface Phase extends Progress, Ramp {}

/**
 * Distance over time, for one move. In a turn in place, read radians for metres.
 * Each phase holds its own state, so rounding does not build up; the verifier checks that they join.
 */
export interface Profile {
  readonly phases: readonly Phase[];
  readonly end: Progress;
}

export const distanceAfter = (speed: number, acceleration: number, jerk: number, time: number): number =>
  time * (speed + time * (acceleration / 2 + (time * jerk) / 6));

export const speedAfter = (speed: number, acceleration: number, jerk: number, time: number): number =>
  speed + time * (acceleration + (time * jerk) / 2);

/** The state `elapsed` seconds into a phase. */
export function progressIn({ time, distance, speed, acceleration, jerk }: Phase, elapsed: number): Progress {
  return {
    time: time + elapsed,
    distance: distance + distanceAfter(speed, acceleration, jerk, elapsed),
    speed: Math.max(0, speedAfter(speed, acceleration, jerk, elapsed)),
    acceleration: acceleration + jerk * elapsed,
  };
}

export function phaseFrom({ time, distance, speed, acceleration }: Progress, jerk: number, duration: number): Phase {
  return { time, distance, speed, acceleration, jerk, duration };
}

/** The time within `longest` after which constant jerk has covered `distance`. */
export function timeToCover(distance: number, { speed, acceleration }: Pace, jerk: number, longest: number): number {
  return findRoot((time) => distanceAfter(speed, acceleration, jerk, time) - distance, 0, longest, 1e-15 * distance);
}

/** An acceleration this small (m/s^2) is rounding, which a long cruise would integrate into metres. */
const CRUISE_ROUNDING = 1e-11;

/** The profile that the ramps give from a starting pace. */
export function profileOfRamps(start: Pace, ramps: readonly Ramp[]): Profile {
  const phases: Phase[] = [];
  let end: Progress = { time: 0, distance: 0, speed: start.speed, acceleration: start.acceleration };
  for (const { jerk, duration } of ramps) {
    if (!(duration > 0)) continue;
    if (jerk === 0 && Math.abs(end.acceleration) < CRUISE_ROUNDING) end.acceleration = 0;
    const phase = phaseFrom(end, jerk, duration);
    phases.push(phase);
    end = progressIn(phase, duration);
  }
  return { phases, end };
}

/** The index of the last phase that starts at or before this time or distance. */
function phaseIndex({ phases }: Profile, key: "time" | "distance", value: number): number {
  let low = 0;
  let high = phases.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (phases[middle][key] <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** The state at `time`, with the jerk in force. Times outside the profile give its ends. */
export function phaseAt(profile: Profile, time: number): Phase {
  if (time >= profile.end.time) return phaseFrom(profile.end, profile.phases.at(-1)?.jerk ?? 0, 0);
  const phase = profile.phases[phaseIndex(profile, "time", time)];
  const elapsed = Math.max(0, time - phase.time);
  return phaseFrom(progressIn(phase, elapsed), phase.jerk, phase.duration - elapsed);
}

/** When the profile passes `distance`. */
export function timeAt(profile: Profile, distance: number): number {
  if (distance >= profile.end.distance || profile.phases.length === 0) return profile.end.time;
  const phase = profile.phases[phaseIndex(profile, "distance", distance)];
  return phase.time + timeToCover(Math.max(0, distance - phase.distance), phase, phase.jerk, phase.duration);
}

/** The same state, that much later and further on. */
export function shifted<State extends Progress>(state: State, time: number, distance: number): State {
  return { ...state, time: state.time + time, distance: state.distance + distance };
}

/** The part between two times, starting again at time and distance 0. */
export function cutProfile(profile: Profile, from: number, to: number): Profile {
  const first = phaseAt(profile, from);
  const { time, distance, speed, acceleration } = phaseAt(profile, to);
  const later = profile.phases.slice(phaseIndex(profile, "time", from) + 1, phaseIndex(profile, "time", to) + 1);
  const phases = [first, ...later]
    .filter((phase) => phase.time < time)
    .map((phase) => ({
      ...shifted(phase, -first.time, -first.distance),
      duration: phase.time + phase.duration > time ? time - phase.time : phase.duration,
    }))
    .filter((phase) => phase.duration > 0);
  return { phases, end: shifted({ time, distance, speed, acceleration }, -first.time, -first.distance) };
}

/** One profile after the other. */
export function joinProfiles(first: Profile, second: Profile): Profile {
  const { time, distance } = first.end;
  return {
    phases: [...first.phases, ...second.phases.map((phase) => shifted(phase, time, distance))],
    end: shifted(second.end, time, distance),
  };
}

/** The same distances in `factor` times the time. Between two rests this divides every share by `factor` at least. */
export function slowProfile({ phases, end }: Profile, factor: number): Profile {
  const slow = ({ time, distance, speed, acceleration }: Progress): Progress => ({
    time: time * factor,
    distance,
    speed: speed / factor,
    acceleration: acceleration / (factor * factor),
  });
  return {
    phases: phases.map((phase) => phaseFrom(slow(phase), phase.jerk / factor ** 3, phase.duration * factor)),
    end: slow(end),
  };
}
