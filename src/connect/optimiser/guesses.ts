import { distanceBetween, ORIGIN, type Pose } from "../../geometry/pose.ts";
import { poseAfter, poseBefore, type Segment, segmentBetween } from "../../geometry/segment.ts";
import { norm, square, wrapAngle } from "../../math/scalar.ts";
import { isSegment, type Step } from "../../trajectory/course.ts";
import { inverseSquaredCap, sharpnessCap } from "../../vehicle/caps.ts";
import { type Direction, topSpeed, type Vehicle } from "../../vehicle/vehicle.ts";
import type { End, Task } from "../task.ts";
import { turnShape } from "../turns/turn-shape.ts";
import { type Word, wordSegments, wordsBetween } from "../turns/words.ts";
import { widestRadius } from "./drive-interval.ts";
import { type RoughMotion, roughMotion } from "./rough-motion.ts";

const MOST_RADII = 5;
const RADIUS_RATIO = 1.7;
/** How many words at each radius are worth a rough motion. */
const WORDS_TIMED = 4;
/** rad. A turn this large sets a guess apart from one without it. */
const LARGE_TURN = 1.5;
/** m. Shorter segments are rounding. */
const NEGLIGIBLE = 1e-9;

/** The length (m) in which an end can straighten its wheels, and use `braking` of its stopping distance. */
function leadLength(vehicle: Vehicle, { speed, curvature, direction }: End, limit: number, braking: number): number {
  if (direction === 0) return vehicle.steersAtRest ? 0 : Math.abs(curvature) / vehicle.maxSharpness;
  const unwinding = Math.abs(curvature) / (speed > 0 ? 2 * sharpnessCap(vehicle, speed) : vehicle.maxSharpness);
  const ramp = limit / vehicle.maxJerk;
  return Math.max((speed * (ramp + (braking * speed) / limit)) / 2, unwinding, 1e-3 * limit * ramp * ramp);
}

/** Guesses are of one kind if they agree in their large turns, their stops and which way round they go. */
function kindOf(steps: readonly Step[], windings: number): string {
  let kind = `${windings}`;
  let direction = 0;
  for (const step of steps) {
    if (!isSegment(step)) {
      kind += "O";
      continue;
    }
    if (Math.sign(step.length) !== direction) kind += step.length > 0 ? "+" : "-";
    direction = Math.sign(step.length);
    if (Math.abs(step.length * step.curvature) > LARGE_TURN) kind += step.curvature > 0 ? "L" : "R";
  }
  return kind;
}

/** Collects the best guess of each kind. */
class Guesses {
  readonly byKind = new Map<string, RoughMotion>();
  readonly #task: Task;

  constructor(task: Task) {
    this.#task = task;
  }

  #add(all: readonly Step[]): void {
    const steps = all.filter((step) => !isSegment(step) || Math.abs(step.length) > NEGLIGIBLE);
    const motion = roughMotion(this.#task, steps);
    const kind = kindOf(steps, Math.round((motion.heading - this.#task.goal.heading) / (2 * Math.PI)));
    const rival = this.byKind.get(kind)?.cost ?? Number.POSITIVE_INFINITY;
    if (motion.length > 0 && motion.cost < rival) this.byKind.set(kind, motion);
  }

  /** Of the words of plain arcs at one radius, those that promise most by their length, bends and stops. */
  #likelyWords(from: Pose, to: Pose, radius: number, most: number): Segment[][] {
    const { vehicle, start, goal, mayReverse } = this.#task;
    const shape = turnShape(1 / radius, Number.POSITIVE_INFINITY);
    const inBends = 1 / Math.sqrt(inverseSquaredCap(vehicle, vehicle.maxSpeed, 1 / radius, 0));
    const estimate = ({ letters, length, reversals }: Word) => {
      let seconds = 0;
      for (const { side, direction, amount } of letters) {
        const top = topSpeed(vehicle, direction);
        seconds += side === 0 ? amount / top : (amount * radius) / Math.min(top, inBends);
      }
      const against = (end: End, letter = letters[0]) => Number(end.direction * (letter?.direction ?? 0) < 0);
      const stops = reversals + against(start) + against(goal, letters.at(-1));
      return seconds + stops * Math.min(inBends / vehicle.maxAcceleration, Math.sqrt(length / vehicle.maxAcceleration));
    };
    const best = (words: Word[]) =>
      words
        .map((word) => ({ word, seconds: estimate(word) }))
        .sort((one, other) => one.seconds - other.seconds)
        .slice(0, most)
        .map(({ word }) => word);
    const words = wordsBetween(from, to, shape, mayReverse);
    const likely = new Set([...best(words), ...(mayReverse ? best(words.filter((word) => word.reversals === 0)) : [])]);
    return [...likely].map((word) => wordSegments(word, shape));
  }

  /** Adds words between leads that take `braking` of each moving end's stopping distance. */
  addWords(braking: number): void {
    const { vehicle, start, goal, deadline } = this.#task;
    const headLength = leadLength(vehicle, start, vehicle.maxDeceleration, braking);
    const tailLength = leadLength(vehicle, goal, vehicle.maxAcceleration, braking);
    const head = segmentBetween((start.direction || 1) * headLength, start.curvature, 0);
    const tail = segmentBetween((goal.direction || 1) * tailLength, 0, goal.curvature);
    const from = poseAfter(ORIGIN, [head]);
    const to = poseBefore(goal, [tail]);
    const widest = widestRadius(vehicle);
    const spiral = vehicle.type === "car" ? 0 : Math.min(widest, norm(goal.x, goal.y) + headLength + tailLength) / 16;
    const least = Math.max(1.05 / vehicle.maxCurvature, 0.7 / Math.sqrt(vehicle.maxSharpness));
    let radius = Math.max(least, spiral);
    // A unicycle that can drive a tight spiral gains nothing by stopping to turn.
    if (vehicle.type === "unicycle" && least > spiral) this.#addTurnsInPlace(head, from, to, tail, least);
    for (let count = 0; count < MOST_RADII && (count < 2 || radius < widest); count++, radius *= RADIUS_RATIO) {
      deadline.check();
      for (const word of this.#likelyWords(from, to, radius, WORDS_TIMED)) this.#add([head, ...word, tail]);
    }
  }

  /** Adds guesses that turn in place after the first lead, before the last, or both. */
  #addTurnsInPlace(head: Segment, from: Pose, to: Pose, tail: Segment, radius: number): void {
    const directions: Direction[] = this.#task.mayReverse ? [1, -1] : [1];
    for (const direction of directions) {
      const heading = Math.atan2(direction * (to.y - from.y), direction * (to.x - from.x));
      const before = { turn: wrapAngle(heading - from.heading) };
      const after = { turn: wrapAngle(to.heading - heading) };
      this.#add([head, before, segmentBetween(direction * distanceBetween(from, to), 0, 0), after, tail]);
      for (const word of this.#likelyWords({ ...from, heading }, to, radius, 1))
        this.#add([head, before, ...word, tail]);
      for (const word of this.#likelyWords(from, { ...to, heading }, radius, 1))
        this.#add([head, ...word, after, tail]);
    }
  }
}

/** Words loop to a goal that is barely in reach. This is one clothoid that goes roughly there, if one may. */
function aimedGuesses(task: Task, shortestWord: number): RoughMotion[] {
  const { vehicle, start, goal, mayReverse } = task;
  const direction = start.direction || goal.direction || (mayReverse && goal.x < 0 ? -1 : 1);
  if (goal.direction === -direction) return [];
  const bearing = Math.atan2(direction * goal.y, direction * goal.x);
  const aimedAt = (heading: number, then: Step[]): RoughMotion[] => {
    const aside = wrapAngle(bearing - heading / 2);
    const length = norm(goal.x, goal.y) * (1 + square(heading) / 20);
    const mean = (direction * heading) / length;
    const twist = (direction * 6 * aside) / length;
    const plausible = Math.abs(aside) < 0.5 && Math.abs(mean) + 0.2 * Math.abs(twist) < 1.05 * vehicle.maxCurvature;
    if (!plausible || shortestWord < 1.5 * length) return [];
    return [roughMotion(task, [segmentBetween(direction * length, mean + twist, mean - twist), ...then])];
  };
  const direct = aimedAt(goal.heading, []);
  const mayTurnThere = vehicle.type === "unicycle" && start.direction !== 0 && goal.direction === 0;
  if (!mayTurnThere || Math.abs(bearing) > 1) return direct;
  return [...direct, ...aimedAt(2 * bearing, [{ turn: wrapAngle(goal.heading - 2 * bearing) }])];
}

/** Up to `most` guesses of different kinds, `within` a ratio of the best, and those that aim straight at a near goal. */
export function guessesFor(task: Task, brakings: readonly number[], most: number, within: number): RoughMotion[] {
  const guesses = new Guesses(task);
  for (const braking of task.start.speed > 0 || task.goal.speed > 0 ? brakings : [0]) guesses.addWords(braking);
  const ranked = [...guesses.byKind.values()].sort((one, other) => one.cost - other.cost);
  const likely = ranked.slice(0, most).filter((guess) => guess.cost < within * ranked[0].cost);
  return [...likely, ...aimedGuesses(task, ranked[0]?.length ?? Number.POSITIVE_INFINITY)];
}
