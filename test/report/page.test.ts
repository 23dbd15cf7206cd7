// The pages that the built command writes, in a real browser.
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import type { Browser, Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, describe, expect, it } from "vitest";
import { loadPageCode } from "../../src/report/page-code.ts";
import { launchBrowser } from "../support/browser.ts";
import { runClotho } from "../support/command.ts";
import { scratchFolder } from "../support/files.ts";
import { recordedRun, writeBag } from "../support/replay-bags.ts";

const { folder, path, write } = scratchFolder();
const clotho = (line) => runClotho(`${line} --set planning.timeout=100`.split(" "), { cwd: folder });
const poll = (read) => expect.poll(read, { timeout: 60_000, interval: 20 });

const HOSTILE = `</script><img src=x onerror="document.title='run'"><!-- & \u2028 $&`;
/** A wall 5 cm thick at x = 4 m, through the middle of a map of 10 m by 4 m. */
const WALL = Array.from({ length: 80 * 200 }, (_, cell) => (cell % 200 === 100 ? 0 : 255));
const REQUESTS = [
  { id: "straight", segments: [{ length: 10 }], parameters: { "vehicle.radius": 0.5 } },
  { id: "too fast", start: { speed: 1 }, segments: [{ length: 8 }], speed_limits: [{ from: 0.5, to: 1, speed: 0.3 }] },
  { id: "walled", segments: [{ length: 8 }], map: "wall.yaml" },
  { id: "short of the wall", segments: [{ length: 3 }], map: "wall.yaml" },
  { id: HOSTILE, goal: HOSTILE },
];

let browser: Browser;
let page: Page;
/** Errors, and whatever a page tried to load besides itself. */
let troubles: string[] = [];

beforeAll(async () => {
  write("wall.pgm", Buffer.concat([Buffer.from("P5 200 80 255\n"), Buffer.from(WALL)]));
  const thresholds = "negate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.25";
  write("wall.yaml", `image: wall.pgm\nresolution: 0.05\norigin: [-1, -2, 0]\n${thresholds}\n`);
  write("batch.jsonl", REQUESTS.map((request) => JSON.stringify(request)).join("\n"));
  await clotho("plan batch.jsonl --out batch.html");
  browser = await launchBrowser();
}, 300_000);
afterAll(() => browser?.close(), 120_000);
afterEach(async () => {
  await page?.close();
  expect(troubles).toEqual([]);
}, 120_000);

async function open(name, options = {}) {
  const address = pathToFileURL(path(name)).href;
  troubles = [];
  page = await browser.newPage({ viewport: { width: 1300, height: 1100 }, offline: true, ...options });
  page.setDefaultTimeout(90_000);
  page.on("pageerror", (error) => troubles.push(error.message));
  page.on("console", (message) => troubles.push(message.text()));
  page.on("request", (request) => request.url() === address || troubles.push(request.url()));
  await page.goto(address);
}

const click = (name) => page.getByRole("button", { name }).first().click();
const textOf = (selector) => page.locator(selector).first().textContent();
const cursorTime = async () => Number(/t = ([\d.]+) s/.exec(await textOf(".readout"))[1]);

/** An element's box on the screen. Redrawing replaces elements, so it is found and measured in one step. */
async function boxOf(selector) {
  const measure = (wanted) => document.querySelector(wanted)?.getBoundingClientRect().toJSON();
  const box = await (await page.waitForFunction(measure, selector)).jsonValue();
  return { ...box, middle: [box.x + box.width / 2, box.y + box.height / 2] };
}

const robotAt = async () => (await boxOf(".robot")).middle;

async function drag([fromX, fromY], [toX, toY]) {
  await page.mouse.move(fromX, fromY);
  await page.mouse.down();
  await page.mouse.move(toX, toY, { steps: 2 });
  await page.mouse.up();
}

describe("the page of a plan", () => {
  it("ties the plots, the map and the slider to one cursor", async () => {
    await open("batch.html");
    const [startX, pathY] = await robotAt();
    await page.mouse.move(...(await boxOf(".charts .ground")).middle);
    await poll(cursorTime).toBeCloseTo(6.25, 1);
    expect(await textOf(".readout")).toContain("limits.max_speed");
    expect(await textOf(".reading")).toBe("1.000");
    const [middleX] = await robotAt();
    expect(middleX).toBeCloseTo((await boxOf(".map")).middle[0], -1);

    // After 2.5 m the robot has cruised for 1.25 s.
    await page.mouse.move((startX + middleX) / 2, pathY + 5);
    await poll(cursorTime).toBeCloseTo(3.75, 1);

    await page.getByRole("slider").press("End");
    expect(await textOf(".readout")).toContain("t = 12.50 s · s = 10.00 m · (10.00, 0.00)");
  });

  it("plays to the end, and stops there", async () => {
    await open("batch.html");
    await page.getByRole("combobox").selectOption("64");
    await click("Play");
    await poll(cursorTime).toBe(12.5);
    expect(await textOf(".play")).toBe("Play");
  });

  it("pans the map, zooms it about the pointer, and fits it again", async () => {
    await open("batch.html");
    const { middle, width } = await boxOf(".robot");
    const [x, y] = middle;
    await drag([x, y + 100], [x + 60, y + 130]);
    await poll(robotAt).toEqual([expect.closeTo(x + 60, 0), expect.closeTo(y + 30, 0)]);
    await page.mouse.move(x + 60, y + 80);
    await page.mouse.wheel(0, -150);
    await poll(async () => (await boxOf(".robot")).width / width).toBeCloseTo(1.6, 1);
    expect(await robotAt()).toEqual([expect.closeTo(x + 60, -0.5), expect.closeTo(y + 80 - 1.6 * 50, -0.5)]);
    await click("Fit");
    await poll(robotAt).toEqual(middle);
  });

  it("plots against time or distance, and zooms in on a range", async () => {
    await open("batch.html");
    const ticks = () => page.locator(".charts text.middle").allTextContents();
    await poll(ticks).toContain("12 s");
    await click("Distance");
    await poll(ticks).toContain("8 m");
    const { x, width, middle } = await boxOf(".charts .ground");
    await drag([x + 0.39 * width, middle[1]], [x + 0.51 * width, middle[1]]);
    await poll(ticks).toEqual(["4 m", "4.2 m", "4.4 m", "4.6 m", "4.8 m", "5 m"]);
    await click("Show all");
    await poll(ticks).toContain("8 m");
  });

  it("leads from a warning to its place", async () => {
    await open("batch.html");
    await click("too fast");
    const time = Number(/t = ([\d.]+) s/.exec(await textOf("li.warning"))[1]);
    expect(time).toBeGreaterThan(0.3);
    await click(/^Show$/);
    expect(await cursorTime()).toBeCloseTo(time, 1);
    const [x, y] = (await boxOf(".map")).middle;
    await poll(robotAt).toEqual([expect.closeTo(x, -0.5), expect.closeTo(y, -0.5)]);
  });

  it("marks a refusal on the wall that caused it, in a map that is stored once", async () => {
    await open("batch.html");
    await click("walled");
    expect(await textOf("li.refusal")).toMatch(/blocked .* at \(4, /);
    await poll(() => page.locator(".map .failure").count()).toBe(2);
    const [picture, mark] = [await boxOf(".map image"), await boxOf(".map .failure")];
    expect(mark.middle).toEqual(picture.middle.map((value) => expect.closeTo(value, -0.5)));
    expect(await page.locator('[data-kind="raster"]').count()).toBe(1);
  });

  it("shows users' text as text", async () => {
    await open("batch.html");
    await click("line 5");
    expect(await textOf("h2")).toBe(`line 5: ${HOSTILE}`);
    expect(await textOf("li.refusal")).toContain("</script><img src=x");
    expect(await page.locator("img").count()).toBe(0);
  });

  it("fits a narrow screen, and follows dark mode", async () => {
    await open("batch.html", { viewport: { width: 340, height: 700 }, colorScheme: "dark" });
    const [map, charts] = [await boxOf(".map .ground"), await boxOf(".charts .ground")];
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(340);
    expect(Math.min(map.width, charts.width)).toBeGreaterThan(240);
    expect(charts.top).toBeGreaterThan(map.bottom);
    const redOf = (selector, property) =>
      page.evaluate(
        ([wanted, name]) => Number(/\d+/.exec(getComputedStyle(document.querySelector(wanted))[name])),
        [selector, property],
      );
    expect(Math.max(await redOf("body", "backgroundColor"), await redOf(".ground", "fill"))).toBeLessThan(40);
    expect(Math.min(await redOf("body", "color"), await redOf("svg .strong", "fill"))).toBeGreaterThan(200);
    await page.emulateMedia({ colorScheme: "light" });
    expect(await redOf(".ground", "fill")).toBeGreaterThan(200);
  });

  it("draws 5 km with as few elements as a short path", async () => {
    const segments = Array.from({ length: 100 }, (_, index) => ({
      length: 50,
      curvature: index % 2 ? 0.03 : -0.02,
      sharpness: index % 2 ? -0.001 : 0.001,
    }));
    write("long.json", JSON.stringify({ segments }));
    await clotho("plan long.json --config road_car --out long.html");
    await open("long.html");
    await boxOf(".curve");
    expect(await textOf(".summary")).toContain("5000 m");
    expect(await page.locator("svg *").count()).toBeLessThan(400);
    expect(readFileSync(path("long.html")).length).toBeLessThan(2e6);
  });
});

it("writes a still picture that is well-formed, whatever the request is called", async () => {
  write("named.json", JSON.stringify({ id: `${HOSTILE}\0\ud800`, goal: { x: 3, y: 1 } }));
  await clotho("plan named.json --out named.svg --out named.html");
  await open("named.svg");
  expect(await page.locator("parsererror, img, script").count()).toBe(0);
  expect(await textOf("text.title")).toBe(`${HOSTILE}\ufffd\ufffd`);
  expect(await page.locator(".curve").count()).toBe(6);
  await page.close();
  await open("named.html");
  expect(await page.title()).toContain("</script><img src=x");
});

it("overlays a comparison's methods, and hides those that are not wanted", async () => {
  write("line.json", JSON.stringify({ segments: [{ length: 4 }] }));
  await clotho("compare line.json --out methods.html");
  await open("methods.html");
  const rivals = () => page.locator(".map .rival").count();
  const planned = await page.locator(".list .badge:not(.bad)").count();
  expect(planned).toBeGreaterThan(4);
  await poll(rivals).toBe(planned - 1);
  await page.getByLabel("Overlay all").uncheck();
  await page.getByLabel("Overlay speed.method=auto").check();
  await click("speed.method=acceleration_limited");
  await poll(rivals).toBe(1);
  expect(await page.locator(".charts .rival").count()).toBe(6);
  expect(await textOf(".peaks .bad")).toMatch(/max_jerk.*a step/);
});

it("lists a replay's requests, each with what was asked", async () => {
  await writeBag(path("run.mcap"), recordedRun().records);
  expect(await clotho("replay run.mcap --out replay.html")).toMatchObject({ status: 0 });
  await open("replay.html");
  expect(await page.locator(".list .badge").allTextContents()).toEqual(["ok", "ok", "ok"]);
  await boxOf(".route");
  expect(await page.locator(".band").count()).toBe(0);
  await click("3: request");
  await poll(() => page.locator(".band").count()).toBe(1);
});

it("shows what a check found, on a table whose clock does not start at 0", async () => {
  const rows = Array.from({ length: 61 }, (_, row) => `${1000 + row / 10},${0.12 * row + 0.01},0`);
  write("table.csv", `t,x,y\n${rows.join("\n")}\n`);
  expect(await clotho("check table.csv --map wall.yaml --out check.html")).toMatchObject({ status: 1 });
  await open("check.html");
  expect(await textOf(".peaks .bad")).toContain("limits.max_speed");
  expect(await textOf("li.refusal")).toContain("the body meets an occupied cell of the map at (4, 0)");
  await click(/^Show$/);
  expect(await cursorTime()).toBe(3.3);
  await poll(() => textOf(".reading")).toBe("1.200");
});

it("bundles the page from source as well", async () => {
  const { script, style } = await loadPageCode();
  expect(script).toContain("createEntryView");
  expect(script).not.toMatch(/<\/script|<!--/i);
  expect(style).toContain(".map-view");
});
