import { beforeAll, describe, expect, it } from "vitest";
import { runClotho } from "../support/command.ts";
import { scratchFolder } from "../support/files.ts";

const { folder, write } = scratchFolder();
const clotho = (line) => runClotho(line.split(" "), { cwd: folder });
/** 0.8 m long and 0.2 m wide. */
const LONG_BODY = "--set vehicle.footprint=[[0.7,0.1],[-0.1,0.1],[-0.1,-0.1],[0.7,-0.1]]";

beforeAll(async () => {
  // One solid cell, from (2, 0) to (2.1, 0.1).
  const cells = Buffer.alloc(60 * 40, 255).fill(0, 19 * 60 + 30, 19 * 60 + 31);
  write("post.pgm", Buffer.concat([Buffer.from("P5 60 40 255\n"), cells]));
  write(
    "post.yaml",
    "image: post.pgm\nresolution: 0.1\norigin: [-1, -2, 0]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.25",
  );
  await clotho(
    "plan --start 0,0.05,0 --goal 1.5,0.05,0 --out short.csv --out short.msgpack --set planning.timeout=100",
  );
}, 120_000);

describe("clotho check --map", () => {
  it.each(["short.csv", "short.msgpack"])("holds the whole body in %s against the map", async (file) => {
    expect(await clotho(`check ${file} --map post.yaml --set vehicle.radius=0.49`)).toMatchObject({ status: 0 });
    const { status, stdout } = await clotho(`check ${file} --map post.yaml ${LONG_BODY}`);
    expect(status).toBe(1);
    expect(stdout).toMatch(/broken: .*the body meets an occupied cell of the map at \(2/);
  });

  it("finds a cell that lies between two rows", async () => {
    write("coarse.csv", `t,x,y\n${[0, 1, 2, 3, 4, 5].map((t) => `${t},${0.75 * t},0.05`).join("\n")}`);
    const { status, stdout } = await clotho("check coarse.csv --keepout-mask post.yaml");
    expect(status).toBe(1);
    expect(stdout).toMatch(/keep-out mask at \(2, 0.05\): t = 2 s/);
  });

  it("refuses a map that is not there", async () => {
    const { status, stderr } = await clotho("check short.csv --map missing.yaml");
    expect([status, stderr]).toEqual([2, expect.stringContaining("missing.yaml")]);
  });
});
