import FlatQueue from "flatqueue";
import { distanceBetween, type Pose } from "../geometry/pose.ts";
import { partOf, type Segment, segmentBetween } from "../geometry/segment.ts";
import { narrowDown } from "../math/roots.ts";
import { clamp, wrapAngle } from "../math/scalar.ts";
import { courseLength, isSegment, poseAfterSteps, type Step } from "../trajectory/course.ts";
import { sweepStep } from "../trajectory/obstacle-check.ts";
import type { Direction } from "../vehicle/vehicle.ts";
import { gearAfter, gearBefore, retracedSteps, type Stance } from "./driving-style.ts";
import type { Passage } from "./passage.ts";

/** A stance that a tree has reached. Its gear and steps are those of the real motion, also in the goal's tree. */
export interface Node extends Stance {
  /** Between its parent and it; a root's are those that join it to its end. */
  steps: readonly Step[];
  parent: Node | undefined;
  /** Seconds between its end and it. */
  cost: number;
  cell: number;
}

/** How finely a tree moves. */
export interface Grain {
  /** The length of a move (m). */
  stride: number;
  /** The curvatures to steer to, as shares of full lock. */
  locks: readonly number[];
}

/** Steering weighs little in the search, as most of it is smoothed away afterwards. */
export const SEARCH_STEERING = 0.2;
/** The estimate of what is left counts this many times, which trades the best way for a quick one. */
const GREED = 1.6;
/** A cell's side in strides, and its span of headings in full-lock strides. */
const CELL = 0.45;
const HEADING_CELL = 0.4;
/** Where no move can be driven in full, cells are halved this many times, and once more as the room halves. */
const CONFINED_HALVINGS = 2;
const MOST_HALVINGS = 6;
/** A move that is cut short must still be this share of a stride. */
const LEAST_MOVE = 0.03;
const TURN_IN_PLACE = Math.PI / 8;

/** One half of a hybrid A* search. It grows from the start with time (`way` 1), or from the goal against it (-1). */
export class Tree {
  readonly way: Direction;
  readonly roots: readonly Node[];
  /** The first node to be expanded in each coarse cell: the places that the other tree aims for. */
  readonly landmarks: Node[] = [];
  readonly #passage: Passage;
  readonly #grain: Grain;
  readonly #remaining: (pose: Pose) => number;
  readonly #open = new FlatQueue<Node>();
  readonly #cheapest = new Map<number, number>();
  readonly #marked = new Set<number>();

  /** `remaining` estimates the metres from a pose to the other end. */
  constructor(way: Direction, roots: Node[], passage: Passage, grain: Grain, remaining: (pose: Pose) => number) {
    this.way = way;
    this.roots = roots;
    this.#passage = passage;
    this.#grain = grain;
    this.#remaining = remaining;
    for (const root of roots) this.#open.push(root, 0);
  }

  #cellOf({ x, y, heading, direction, curvature }: Stance, halvings: number): number {
    const { tight } = this.#passage.style;
    const stride = this.#grain.stride / 2 ** halvings;
    const span =
      this.#passage.style.vehicle.type === "car" ? HEADING_CELL * stride * tight.curvature : 0.25 / 2 ** halvings;
    const place = (Math.round(x / (CELL * stride)) & 0xffff) * 2 ** 16 + (Math.round(y / (CELL * stride)) & 0xffff);
    const facing = Math.round(wrapAngle(heading) / span) & 0xfff;
    // Only wheels that take more than a move to turn make the curvature a part of the state.
    const wheels =
      tight.ease > this.#grain.stride / 2 ? Math.round(clamp((2 * curvature) / tight.curvature, -2, 2)) : 0;
    return ((place * 2 ** 12 + facing) * 10 + halvings + 2) * 15 + 3 * (wheels + 2) + direction + 1;
  }

  /** A move outwards from a node: it steers as fast as it may, then holds the curvature. */
  #move(from: Node, direction: number, target: number): Segment[] {
    const { ease, curvature: lock } = this.#passage.style.tight;
    const { stride } = this.#grain;
    const needed = (ease * Math.abs(target - from.curvature)) / lock;
    if (needed < 1e-9) return [segmentBetween(direction * stride, target, target)];
    const ramp = segmentBetween(direction * needed, from.curvature, target);
    if (needed >= stride) return [needed > 1.2 * stride ? partOf(ramp, 0, stride) : ramp];
    return [ramp, segmentBetween(direction * (stride - needed), target, target)];
  }

  /** As much of a move as is clear. */
  #clearPart(from: Node, move: readonly Step[]): { steps: Step[]; whole: boolean } {
    const { sweep } = this.#passage.site;
    const least = this.#passage.leastNear(from);
    const steps: Step[] = [];
    let pose: Pose = from;
    for (const step of move) {
      const { free, whole } = sweepStep(sweep, pose, step, least);
      if (!whole) {
        const part = (extent: number): Step =>
          isSegment(step) ? partOf(step, 0, extent) : { turn: "turn" in step ? Math.sign(step.turn) * extent : 0 };
        const isClear = (extent: number) => sweep.gapAt(poseAfterSteps(pose, [part(extent)]), least) >= least;
        const extent = free < 0 ? 0 : narrowDown(isClear, free, sweep.blockedAt, 3);
        return { steps: extent > 0 ? [...steps, part(extent)] : steps, whole };
      }
      steps.push(step);
      pose = poseAfterSteps(pose, [step]);
    }
    return { steps, whole: true };
  }

  #add(parent: Node, outwards: readonly Step[], halvings: number, bar: number): void {
    const { style } = this.#passage;
    const forwards = this.way > 0;
    const steps = forwards ? outwards : retracedSteps(outwards);
    const { x, y, heading } = poseAfterSteps(parent, outwards);
    const { curvature, direction } = forwards ? gearAfter(steps[steps.length - 1]) : gearBefore(steps[0]);
    const cost =
      parent.cost + style.costOf(steps, forwards ? parent : undefined, forwards ? undefined : parent, SEARCH_STEERING);
    const node = { x, y, heading, curvature, direction, steps, parent, cost, cell: 0 };
    node.cell = this.#cellOf(node, halvings);
    if (cost >= (this.#cheapest.get(node.cell) ?? Number.POSITIVE_INFINITY)) return;
    const left = this.#remaining(node) / style.speed;
    if (!(cost + left < bar)) return;
    this.#cheapest.set(node.cell, cost);
    this.#open.push(node, cost + GREED * left);
  }

  #expand(node: Node, bar: number): void {
    const { style } = this.#passage;
    const { stride, locks } = this.#grain;
    const drives = (style.mayReverse ? [1, -1] : [this.way]).flatMap((direction) =>
      locks.map((lock) => this.#clearPart(node, this.#move(node, direction, lock * style.tight.curvature))),
    );
    const lengths = drives.map(({ steps }) => courseLength(steps));
    const confined = style.mayReverse && !drives.some(({ whole }) => whole);
    const halvings = confined
      ? Math.min(MOST_HALVINGS, CONFINED_HALVINGS + Math.round(Math.log2(stride / Math.max(...lengths))))
      : 0;
    drives.forEach(({ steps }, index) => {
      if (lengths[index] >= LEAST_MOVE * stride) this.#add(node, steps, halvings, bar);
    });
    for (const turn of style.vehicle.type === "unicycle" ? [TURN_IN_PLACE, -TURN_IN_PLACE] : []) {
      const { steps } = this.#clearPart(node, [{ turn }]);
      if (steps.length > 0) this.#add(node, steps, halvings, bar);
    }
  }

  /** Expands the most promising node that could beat `bar` (s), and returns it; nothing if there is none left. */
  grow(bar: number): Node | undefined {
    for (let node = this.#open.pop(); node; node = this.#open.pop()) {
      if (node.parent && node.cost !== this.#cheapest.get(node.cell)) continue;
      if (node.parent && node.cost + this.#remaining(node) / this.#passage.style.speed >= bar) continue;
      // No later arrival may open the cell again.
      this.#cheapest.set(node.cell, Number.NEGATIVE_INFINITY);
      this.#expand(node, bar);
      const coarse = this.#cellOf(node, -1);
      if (!this.#marked.has(coarse)) this.landmarks.push(node);
      this.#marked.add(coarse);
      return node;
    }
    return undefined;
  }

  /** The landmark that looks easiest to reach from a pose and to go on from, among the latest `most`. */
  likeliest(pose: Pose, most: number): Node | undefined {
    const { speed, tight } = this.#passage.style;
    const [cosine, sine] = [Math.cos(pose.heading), Math.sin(pose.heading)];
    let best: Node | undefined;
    let least = Number.POSITIVE_INFINITY;
    for (let index = Math.max(1, this.landmarks.length - most); index < this.landmarks.length; index++) {
      const node = this.landmarks[index];
      const turn = wrapAngle(node.heading - pose.heading);
      const distance = distanceBetween(pose, node);
      const aside = cosine * (node.y - pose.y) - sine * (node.x - pose.x);
      const awkward =
        Math.max(0, Math.abs(turn) / tight.curvature - distance) +
        Math.max(0, Math.sqrt((4 * Math.abs(aside)) / tight.curvature) - distance);
      const estimate = node.cost / 2 + (distance + Math.abs(turn) / tight.curvature + 3 * awkward) / speed;
      if (estimate < least) [best, least] = [node, estimate];
    }
    return best;
  }
}
