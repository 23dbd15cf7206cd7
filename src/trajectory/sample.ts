/** The robot at one instant of a trajectory, in SI units and radians. */
export interface TrajectorySample {
  /** Seconds from the start. */
  t: number;
  /** Distance driven so far; it never decreases. */
  s: number;
  x: number;
  y: number;
  /** Where the body points, in reverse too. It is continuous, not wrapped. */
  heading: number;
  /** Positive with the wheels turned left; 0 in a turn in place. */
  curvature: number;
  /** Negative in reverse. */
  speed: number;
  /** The time derivative of the signed speed. */
  acceleration: number;
  jerk: number;
  yawRate: number;
  /** 0 on a unicycle. */
  steeringAngle: number;
  /** Of the move under way, at rest too: 1 forward, -1 reverse, 0 turning or steering in place. */
  direction: 1 | -1 | 0;
}

/** A timed motion that can be evaluated at any instant. */
export interface Trajectory {
  /** s */
  readonly duration: number;
  /** m, forward and back. */
  readonly length: number;
  /** The exact state at `time`. Times outside the trajectory give its ends. */
  at(time: number): TrajectorySample;
  /** Samples `period` seconds apart (by default `output.sample_period`); the last one is the exact end. */
  samples(period?: number): IterableIterator<TrajectorySample>;
}

/** The stated size of an output. */
export const MOST_SAMPLES = 10_000_000;

/** How many samples a duration gives. One that would all but coincide with the end is left out. */
export const sampleCount = (duration: number, period: number): number =>
  duration > 0 ? Math.max(1, Math.ceil(duration / period - 1e-7)) + 1 : 1;
