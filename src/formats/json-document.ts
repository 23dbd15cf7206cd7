import type { FieldPath } from "../common/failure.ts";
import { errorAt, reasonOf } from "./file-error.ts";
import type { ParsedDocument } from "./yaml-document.ts";

const [QUOTE, BACKSLASH, COMMA, OPEN_LIST, CLOSE_LIST, OPEN_MAP, CLOSE_MAP] = [...'"\\,[]{}'].map((character) =>
  character.charCodeAt(0),
);

const DEEPEST_NESTING = 64;
/** Lists and mappings in all: what 512 MB of heap holds with room to plan. */
const MOST_COLLECTIONS = 4_000_000;

function endOfString(text: string, start: number): number {
  let offset = start + 1;
  while (offset < text.length && text.charCodeAt(offset) !== QUOTE) {
    offset += text.charCodeAt(offset) === BACKSLASH ? 2 : 1;
  }
  return offset;
}

/** Visits the start of every entry of JSON text, without building anything, until `visit` returns true. */
function scan(text: string, visit: (path: FieldPath, offset: number, collections: number) => boolean): void {
  const path: (string | number)[] = [];
  let keyIsNext = false;
  let collections = 0;
  for (let offset = 0; offset < text.length; offset++) {
    const code = text.charCodeAt(offset);
    const last = path.length - 1;
    if (code === QUOTE) {
      const start = offset;
      offset = endOfString(text, start);
      if (!keyIsNext) continue;
      keyIsNext = false;
      path[last] = text.slice(start + 1, offset);
      if (visit(path, start, collections)) return;
    } else if (code === OPEN_MAP || code === OPEN_LIST) {
      collections++;
      keyIsNext = code === OPEN_MAP;
      path.push(keyIsNext ? "" : 0);
      if (visit(path, offset + 1, collections)) return;
    } else if (code === CLOSE_MAP || code === CLOSE_LIST) {
      keyIsNext = false;
      path.pop();
    } else if (code === COMMA && last >= 0) {
      const key = path[last];
      keyIsNext = typeof key === "string";
      if (typeof key === "string") continue;
      path[last] = key + 1;
      if (visit(path, offset + 1, collections)) return;
    }
  }
}

function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let end = text.indexOf("\n"); end >= 0 && end < offset; end = text.indexOf("\n", end + 1)) line++;
  return line;
}

function lineOfField(text: string, field: FieldPath): number | undefined {
  let depth = 0;
  let found = 0;
  scan(text, (path, offset) => {
    if (path.length === depth + 1 && path.every((key, index) => key === field[index])) {
      depth++;
      found = offset;
    }
    return depth === field.length;
  });
  return depth > 0 ? lineAt(text, found + Math.max(0, text.slice(found, found + 1000).search(/\S/))) : undefined;
}

/** Why JSON text, or the start of it, is too large to be parsed, if it is. `lists` may have `most` entries each. */
export function findOversize(text: string, lists: readonly string[], most: number): string | undefined {
  let reason: string | undefined;
  scan(text, (path, _, collections) => {
    if (path.length === 2 && path[1] === most && lists.includes(path[0] as string))
      reason = tooMany(`${path[0]}`, most);
    else if (path.length > DEEPEST_NESTING) reason = "the lists and mappings nest too deeply";
    else if (collections > MOST_COLLECTIONS) reason = "there are over 4,000,000 lists and mappings; split the request";
    return reason !== undefined;
  });
  return reason;
}

export const tooMany = (what: string, most: number): string =>
  `${what} has over ${String(most).replace(/\B(?=(\d{3})+$)/g, ",")} entries, which is the most. Thin it out, or take it in parts`;

/** Python writes these, which JSON lacks. Read as text, they are refused by the name of their field. */
const withoutBareNonNumbers = (text: string) =>
  text.replace(/([:,[]\s{0,99})(NaN|-?Infinity)(?=\s{0,99}[,\]}])/g, '$1"$2"');

/** Parses JSON. If `text` is one line of a file, `line` says which. */
export function parseJson(text: string, name: string, line?: number): ParsedDocument {
  const lineOf = (field: FieldPath) => line ?? lineOfField(text, field);
  try {
    return { value: JSON.parse(text), lineOf };
  } catch (error) {
    const mended = withoutBareNonNumbers(text);
    if (mended !== text) return parseJson(mended, name, line);
    const offset = /at position (\d+)/.exec(reasonOf(error))?.[1];
    const where = line ?? (offset === undefined ? undefined : lineAt(text, Number(offset)));
    throw errorAt(name, where, `not valid JSON: ${reasonOf(error)}`);
  }
}
