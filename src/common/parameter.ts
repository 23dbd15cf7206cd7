import * as v from "valibot";

/** One parameter's whole description: the source of its type, default, error, ROS descriptor, help and manual entry. */
export interface Parameter<Value = unknown> {
  type: "number" | "integer" | "boolean" | "string" | "numbers" | "strings";
  /** `undefined` where it depends on other parameters; the description then says how. */
  default: Value;
  description: string;
  /** What is allowed, in words that follow "it must be". */
  allowed: string;
  /** Closed bounds of a number, for ROS descriptors. `schema` is the judge. */
  range?: readonly [low: number, high: number];
  choices?: readonly string[];
  schema: v.GenericSchema;
}

/** Parameters by their dotted names. */
export type ParameterTable = Readonly<Record<string, Parameter>>;

export type ValuesOf<Table extends ParameterTable> = { readonly [Name in keyof Table]: Table[Name]["default"] };

/** Every parameter's value, as a method sees it. `settingsOf` picks out its own, with their types. */
export type ParameterValues = Readonly<Record<string, unknown>>;

/** A method's own settings. The planner has already checked them against `_table`, which only supplies the types. */
export const settingsOf = <Table extends ParameterTable>(_table: Table, values: ParameterValues): ValuesOf<Table> =>
  values as ValuesOf<Table>;

/** Beyond these magnitudes a limit is surely a slip, and its powers would overflow the solvers. */
const SMALLEST = 1e-9;
const LARGEST = 1e9;

type Default<Value, Given> = undefined extends Given ? Value | undefined : Value;

/** A number from `low` to `high`, both included. `zeroIsOff` admits 0 too. */
export function numberParameter<Given extends number | undefined>(
  fallback: Given,
  description: string,
  { low, high, allowed = `a number from ${low} to ${high}`, zeroIsOff = false }: NumberBounds,
): Parameter<Default<number, Given>> {
  const within = (value: number) => (value >= low && value <= high) || (zeroIsOff && value === 0);
  return {
    type: "number",
    default: fallback,
    description,
    allowed: zeroIsOff ? `${allowed}, or 0 for off` : allowed,
    range: [zeroIsOff ? 0 : low, high],
    schema: v.pipe(v.number(), v.check(within)),
  } as Parameter<Default<number, Given>>;
}

interface NumberBounds {
  low: number;
  high: number;
  allowed?: string;
  zeroIsOff?: boolean;
}

const POSITIVE = { low: SMALLEST, high: LARGEST, allowed: "a positive number (1e-9 to 1e9)" };

export const positiveParameter = <Given extends number | undefined>(fallback: Given, description: string) =>
  numberParameter(fallback, description, POSITIVE);

/** A positive number, or 0 to switch it off. */
export const switchableParameter = <Given extends number | undefined>(fallback: Given, description: string) =>
  numberParameter(fallback, description, { ...POSITIVE, zeroIsOff: true });

export function integerParameter(fallback: number, description: string, low: number, high: number): Parameter<number> {
  const allowed = `a whole number from ${low} to ${high}`;
  const schema = v.pipe(v.number(), v.integer(), v.minValue(low), v.maxValue(high));
  return { type: "integer", default: fallback, description, allowed, range: [low, high], schema };
}

export function booleanParameter(fallback: boolean, description: string): Parameter<boolean> {
  return { type: "boolean", default: fallback, description, allowed: "true or false", schema: v.boolean() };
}

export function textParameter(fallback: string, description: string): Parameter<string> {
  return { type: "string", default: fallback, description, allowed: "text", schema: v.string() };
}

export function choiceParameter<const Choice extends string>(
  fallback: NoInfer<Choice>,
  choices: readonly Choice[],
  description: string,
): Parameter<Choice> {
  const allowed = `one of ${choices.join(", ")}`;
  const schema = v.picklist(choices);
  return { type: "string", default: fallback, description, allowed, choices, schema };
}

/** A list of `count` finite numbers, or an empty one for "let the method choose". */
export function numbersParameter(count: number, description: string): Parameter<number[]> {
  const schema = v.pipe(
    v.array(v.pipe(v.number(), v.finite())),
    v.check((list) => list.length === 0 || list.length === count),
  );
  return { type: "numbers", default: [], description, allowed: `a list of ${count} numbers, or an empty one`, schema };
}
