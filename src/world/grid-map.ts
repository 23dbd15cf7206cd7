import { InputError } from "../common/failure.ts";
import { formatValue } from "../common/wording.ts";
import type { Pose } from "../geometry/pose.ts";
import { sharedBytes, squaredDistances } from "./distance-field.ts";

/** A map, a costmap or a mask, laid out as in a `nav_msgs/OccupancyGrid`. */
export interface OccupancyGrid {
  /** Cells along the origin's x axis, and along its y axis. */
  readonly width: number;
  readonly height: number;
  /** A cell's side (m). */
  readonly resolution: number;
  /** The outer corner of the first cell, and the way in which the rows run. */
  readonly origin: Pose;
  /** Row after row: from 0 (free) to 100 (occupied), or -1 (unknown). */
  readonly cells: ArrayLike<number>;
}

/** Which cells are solid. */
export interface CellReading {
  /** The least solid value. At 100, a costmap's inflation (1 to 99) is free. */
  readonly lethal: number;
  /** It holds for the world outside the grid too. */
  readonly unknownIsFree: boolean;
}

export interface DistanceField extends CellReading {
  /** What it was built from, so that a copy of the map with other cells cannot use it. */
  readonly cells: Int8Array;
  /** In cells, at their corners. */
  readonly squared: Uint32Array;
}

/**
 * A checked grid that keeps the distance fields built for it. It is plain data in shared memory, so it crosses threads
 * at no cost; `{ ...map, origin }` moves it to another frame and keeps its fields. Never write to its cells.
 */
export interface GridMap extends OccupancyGrid {
  readonly cells: Int8Array;
  readonly fields: DistanceField[];
}

export const UNKNOWN = -1;
export const OCCUPIED = 100;
/** The stated size. */
export const MOST_CELLS = 100_000_000;
const LONGEST_SIDE = 1_000_000;

/** Why a grid cannot have this size, if it cannot. The words follow its name. */
export function sizeFault(width: number, height: number): string | undefined {
  const size = `is ${formatValue(width)} by ${formatValue(height)} cells`;
  if (![width, height].every((side) => Number.isInteger(side) && side >= 1)) {
    return `${size}; both must be whole numbers from 1 up`;
  }
  if (width * height <= MOST_CELLS && Math.max(width, height) <= LONGEST_SIDE) return undefined;
  return `${size}; the most is 100,000,000 in all, and 1,000,000 on a side. Crop it, or use larger cells`;
}

/** Why this is no grid, if it is none. The words follow its name. */
export function gridFault({ width, height, resolution, origin, cells }: OccupancyGrid): string | undefined {
  const wrongSize = sizeFault(width, height);
  if (wrongSize) return wrongSize;
  if (!(typeof resolution === "number" && resolution >= 1e-6 && resolution <= 1e6)) {
    return `has a resolution of ${formatValue(resolution)}; it must be a cell's side in metres, from 1e-6 to 1e6`;
  }
  if (![origin?.x, origin?.y, origin?.heading].every((value) => Number.isFinite(value) && Math.abs(value) <= 1e12)) {
    return "has no valid origin; its x, y and heading must be numbers from -1e12 to 1e12";
  }
  if (cells?.length !== width * height) {
    return `is ${width} by ${height} cells, but has ${cells?.length ?? "no"} values; it needs ${width * height}`;
  }
  for (let index = cells instanceof Int8Array ? cells.length : 0; index < cells.length; index++) {
    const value = cells[index];
    if (Number.isInteger(value) && value >= UNKNOWN && value <= OCCUPIED) continue;
    return `has ${formatValue(value)} in cell ${index}; it must be a whole number from 0 to 100, or -1 for unknown`;
  }
  return undefined;
}

/** Checks a grid and copies it, so that many requests can share the work on it. Throws an `InputError`. */
export function createMap(grid: OccupancyGrid): GridMap {
  const fault = gridFault(grid);
  if (fault) throw new InputError(`the map ${fault}`);
  const { width, height, resolution, origin } = grid;
  const cells = new Int8Array(sharedBytes(width * height));
  cells.set(grid.cells);
  return {
    width,
    height,
    resolution,
    origin: { x: origin.x, y: origin.y, heading: origin.heading },
    cells,
    fields: [],
  };
}

/** 1 for each solid value, by its byte. Values outside 0 to 100 other than -1 are undefined in ROS, and solid here. */
export function solidValues({ lethal, unknownIsFree }: CellReading): Uint8Array {
  const solid = new Uint8Array(256).fill(1, lethal);
  solid[UNKNOWN & 0xff] = unknownIsFree ? 0 : 1;
  return solid;
}

/** The map's field under one reading. The first call builds it, in time linear in the cells. */
export function distanceFieldOf(map: GridMap, reading: CellReading): DistanceField {
  const { lethal, unknownIsFree } = reading;
  let field = map.fields.find(
    (known) => known.cells === map.cells && known.lethal === lethal && known.unknownIsFree === unknownIsFree,
  );
  if (!field) {
    field = {
      lethal,
      unknownIsFree,
      cells: map.cells,
      squared: squaredDistances(map, solidValues(reading), !unknownIsFree),
    };
    map.fields.push(field);
  }
  return field;
}

/** Turns positions into a grid's columns and rows, with their fractions. */
export class GridFrame {
  column = 0.5;
  row = 0.5;
  readonly #origin: Pose;
  readonly #resolution: number;
  readonly #cosine: number;
  readonly #sine: number;

  constructor({ origin, resolution }: OccupancyGrid) {
    this.#origin = origin;
    this.#resolution = resolution;
    this.#cosine = Math.cos(origin.heading);
    this.#sine = Math.sin(origin.heading);
  }

  locate(x: number, y: number): void {
    const east = (x - this.#origin.x) / this.#resolution;
    const north = (y - this.#origin.y) / this.#resolution;
    this.column = this.#cosine * east + this.#sine * north;
    this.row = this.#cosine * north - this.#sine * east;
  }

  /** Appends a corner's x and y. */
  pushCorner(list: number[], column: number, row: number): void {
    list.push(
      this.#origin.x + this.#resolution * (this.#cosine * column - this.#sine * row),
      this.#origin.y + this.#resolution * (this.#sine * column + this.#cosine * row),
    );
  }
}
