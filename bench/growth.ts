// How time and memory grow with the input. Each size runs in a process of its own, so that the peak memory is its own.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { createMap, type PlanRequest } from "../src/index.ts";
import { randomFrom } from "../test/support/random.ts";
import { ROAD_CAR } from "../test/support/vehicles.ts";
import { bends, gridPath } from "./inputs.ts";
import { figure, hardware, planWell, printHeader, printRow, seeded } from "./measure.ts";
import { processorTime } from "./processor-time.ts";
import { goalAmongPolygons, squareMap } from "./world-inputs.ts";

/** Bends at a quarter of their size, so that 100,000 segments are under 1,000 km. */
function manySegments(count: number): PlanRequest {
  const segments = seeded(Math.ceil(count / 21), bends)
    .flatMap((request) => request.segments ?? [])
    .map(({ length, curvature = 0, sharpness = 0 }) => ({ length: length / 4, curvature, sharpness: 4 * sharpness }));
  return { segments: segments.slice(0, count), parameters: ROAD_CAR };
}

function manyZones(count: number): PlanRequest {
  const random = randomFrom(count);
  const speedLimits = seeded(count, (zone) => ({
    from: 9 * zone,
    to: 9 * zone + random.between(1, 20),
    speed: random.between(2, 13),
  }));
  return { segments: [{ length: 9 * count }], speedLimits, parameters: ROAD_CAR };
}

/** A short way on a large map, so that the time is the distance field's. */
function manyCells(count: number): PlanRequest {
  const map = squareMap(1, Math.round(Math.sqrt(count)));
  const cells = map.cells.slice();
  // Clear the corner that the robot drives in.
  for (let row = 0; row < 40; row++) cells.fill(0, row * map.width, row * map.width + 40);
  const [start, goal] = [
    { x: 0.5, y: 1 },
    { x: 1.5, y: 1 },
  ];
  return { start, goal, map: { ...map, cells }, parameters: { "vehicle.radius": 0.2 } };
}

const INPUTS: Record<string, { make(count: number): PlanRequest; counts: number[] }> = {
  waypoints: { make: (count) => gridPath(1, count), counts: [1e3, 1e4, 1e5, 1e6] },
  segments: { make: manySegments, counts: [1e3, 1e4, 1e5] },
  zones: { make: manyZones, counts: [1e3, 1e4, 1e5] },
  polygons: { make: (count) => goalAmongPolygons(1, count), counts: [1e3, 1e4, 1e5] },
  "map cells": { make: manyCells, counts: [1e5, 1e6, 1e7, 1e8] },
};

/** Prints the milliseconds of processor time for one warm plan, and the process's peak megabytes. */
function measureOne(name: string, count: number): void {
  const { make, counts } = INPUTS[name];
  const patient = { "planning.timeout": 600, "output.sample_period": 1 };
  // A map keeps its distance field, so each plan gets a new one.
  const run = ({ map, parameters, ...request }: PlanRequest) =>
    planWell({ ...request, map: map && createMap(map), parameters: { ...parameters, ...patient } });
  // The compiler's threads count as processor time, so the code for both small and large inputs is warmed first.
  processorTime([make(counts[0])], run, 50);
  processorTime([make(counts[1])], run, 10);
  if (count > counts[1]) run(make(counts[2]));
  const time = processorTime([make(count)], run, Math.ceil((300 * counts[0]) / count));
  console.log(JSON.stringify([time, process.resourceUsage().maxRSS / 1024]));
}

const [chosen, size] = process.argv.slice(2);
if (size) {
  measureOne(chosen, Number(size));
} else {
  console.log(`${hardware()}\n`);
  printHeader("Input", "Size", "Processor time (ms)", "Over the row above", "Peak memory (MB)");
  for (const [name, { counts }] of Object.entries(INPUTS).filter(([input]) => input.includes(chosen ?? ""))) {
    let previous: number | undefined;
    for (const count of counts) {
      const command = [...process.execArgv, fileURLToPath(import.meta.url), name, String(count)];
      const [time, memory] = JSON.parse(execFileSync(process.execPath, command, { encoding: "utf8" }));
      printRow(name, count.toLocaleString("en"), figure(time), previous ? figure(time / previous) : "", figure(memory));
      previous = time;
    }
  }
}
