import { closeSync, createReadStream, openSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import type Lz4 from "@foxglove/wasm-lz4";
import { Decompress } from "fzstd";

/** No recorder writes a larger chunk, message or zstd window; a size beyond it is damage. */
export const LARGEST_BLOCK = 2 ** 28;

/** The decoder sets aside what the frame's header asks for (RFC 8878, 3.1.1.1), so look at that first. */
function checkZstdWindow(frame: Uint8Array): void {
  const descriptor = frame[4];
  let size = 2 ** (10 + (frame[5] >> 3));
  if (descriptor & 0x20) {
    const start = 5 + [0, 1, 2, 4][descriptor & 3];
    const field = frame.subarray(start, start + 2 ** (descriptor >> 6));
    size = field.reduceRight((total, byte) => total * 256 + byte, 0);
  }
  if (size > LARGEST_BLOCK) throw new RangeError("the zstd window is too large");
}

/** Unpacks zstd data of at most `most` bytes. Data that is cut off gives its whole blocks. */
export function unpackZstd(packed: Uint8Array, most = LARGEST_BLOCK): Uint8Array {
  checkZstdWindow(packed);
  const blocks: Uint8Array[] = [];
  let length = 0;
  // Until it has 18 bytes the decoder waits for more, unless it is told that none will come.
  new Decompress((block) => {
    length += block.length;
    if (length > most) throw new RangeError("the data is longer than it says");
    blocks.push(block);
  }).push(packed, packed.length < 18);
  return Buffer.concat(blocks);
}

const LZ4_MODULE = "@foxglove/wasm-lz4";

async function unpackLz4(packed: Uint8Array, size: number): Promise<Uint8Array> {
  const require = createRequire(import.meta.url);
  const decompress: typeof Lz4 = require(LZ4_MODULE);
  await decompress.isLoaded;
  let unpacked: Uint8Array | undefined;
  try {
    unpacked = decompress(packed, size);
    return unpacked;
  } finally {
    // After a bad frame the library's one decoder fails on every good one, so it must be loaded anew.
    if (unpacked?.length !== size) delete require.cache[require.resolve(LZ4_MODULE)];
  }
}

/** Unpacks an MCAP chunk to at most `size` bytes. Throws if it is damaged. */
export async function unpackChunk(packed: Uint8Array, compression: string, size: number): Promise<Uint8Array> {
  if (compression === "") return packed;
  if (size > LARGEST_BLOCK) throw new RangeError("the chunk is too large");
  if (compression === "zstd") return unpackZstd(packed, size);
  if (compression !== "lz4") throw new RangeError("the compression is unknown");
  return unpackLz4(packed, size);
}

/** Unpacks a zstd file into another, as far as it goes. Returns whether that was to its end. */
export async function unpackZstdFile(from: string, to: string): Promise<boolean> {
  const file = openSync(to, "wx");
  try {
    const decoder = new Decompress((block) => writeFileSync(file, block));
    let first = true;
    for await (const piece of createReadStream(from, { highWaterMark: 2 ** 18 })) {
      if (first) checkZstdWindow(piece);
      first = false;
      decoder.push(piece);
    }
    decoder.push(new Uint8Array(), true);
    return true;
  } catch (error) {
    if (error instanceof Error && "syscall" in error) throw error;
    return false;
  } finally {
    closeSync(file);
  }
}
