import { expect, test } from "vitest";
import { createMap, distanceFieldOf } from "../../src/world/grid-map.ts";
import { SolidCells } from "../../src/world/solid-cells.ts";
import { drawnGrid } from "../support/obstacles.ts";
import { gapMeter, placed } from "../support/overlap.ts";
import { randomFrom, seeds } from "../support/random.ts";

function randomGrid(random) {
  const [width, height] = [random.integer(1, 24), random.integer(1, 24)];
  const density = random.magnitude(0.005, 0.5);
  const cells = Int8Array.from({ length: width * height }, () =>
    random.chance(density) ? random.pick([100, 100, 99, -1]) : 0,
  );
  cells[random.integer(0, cells.length - 1)] = 100;
  const origin = { x: random.between(-9, 9), y: random.between(-9, 9), heading: random.between(-4, 4) };
  return { width, height, resolution: random.magnitude(0.02, 2), origin, cells };
}

function randomCase(seed) {
  const random = randomFrom(seed);
  const map = createMap(randomGrid(random));
  const reading = { lethal: random.pick([100, 50]), unknownIsFree: random.chance(0.5) };
  const parameters = { "world.lethal_threshold": reading.lethal, "world.unknown_is_free": reading.unknownIsFree };
  const gapAt = gapMeter({ map, parameters });
  const pointAt = (column, row) => placed(map.origin, [[column * map.resolution, row * map.resolution]])[0];
  return { random, map, reading, pointAt, distanceFrom: ([x, y]) => gapAt({ x, y, heading: 0 }) };
}

test.each(seeds(25))("every corner of grid %i holds its exact distance to the solid squares", (seed) => {
  const { map, reading, pointAt, distanceFrom } = randomCase(seed);
  const { squared } = distanceFieldOf(map, reading);
  const expected = Array.from(squared, (_, index) => {
    const corner = pointAt(index % (map.width + 1), Math.floor(index / (map.width + 1)));
    return Math.round((distanceFrom(corner) / map.resolution) ** 2);
  });
  expect([...squared]).toEqual(expected);
});

test.each(seeds(25))("between the corners of grid %i the distance is never overstated, and barely short", (seed) => {
  const { random, map, reading, pointAt, distanceFrom } = randomCase(seed);
  const solid = new SolidCells(map, reading, "the map");
  for (let trial = 0; trial < 60; trial++) {
    const [column, row] = [random.between(-3, map.width + 3), random.between(-3, map.height + 3)];
    const point = pointAt(column, row);
    const exact = distanceFrom(point);
    expect(solid.distanceAt(...point)).toBeLessThanOrEqual(exact + 1e-9);
    expect(solid.contains(...point)).toBe(exact === 0);
    const inside = column > 0 && column < map.width && row > 0 && row < map.height;
    if (inside) expect(solid.distanceAt(...point)).toBeGreaterThan(exact - 0.75 * map.resolution);
  }
});

test("a map keeps one field for each reading, and a copy of it keeps them too", () => {
  const map = createMap(drawnGrid(["..#", "?.."]));
  const field = distanceFieldOf(map, { lethal: 100, unknownIsFree: true });
  expect(distanceFieldOf(map, { lethal: 100, unknownIsFree: true })).toBe(field);
  expect(distanceFieldOf(map, { lethal: 100, unknownIsFree: false })).not.toBe(field);
  expect(structuredClone(map).fields.map(({ squared }) => [...squared])).toEqual(
    map.fields.map(({ squared }) => [...squared]),
  );
});

test("a field is reused in another thread or frame, but never for other cells", () => {
  const reading = { lethal: 100, unknownIsFree: true };
  const map = createMap(drawnGrid(["#.."]));
  distanceFieldOf(map, reading);
  const moved = { ...structuredClone(map), origin: { x: 1, y: 2, heading: 3 } };
  expect(distanceFieldOf(moved, reading)).toBe(moved.fields[0]);
  expect(distanceFieldOf({ ...map, cells: Int8Array.of(0, 0, 100) }, reading).squared[0]).toBe(4);
});

test("a map does not change with the grid that it was made from", () => {
  const grid = drawnGrid(["#."]);
  const map = createMap(grid);
  grid.cells[0] = 0;
  expect([...map.cells]).toEqual([100, 0]);
});

test("distances too long for 32 bits are cut, not wrapped round", () => {
  const cells = new Int8Array(70_000);
  cells[0] = 100;
  const map = createMap({ ...drawnGrid(["."]), width: cells.length, cells });
  const { squared } = distanceFieldOf(map, { lethal: 100, unknownIsFree: true });
  expect([squared[60_001], squared[70_000]]).toEqual([60_000 ** 2, 65_535 ** 2]);
});
