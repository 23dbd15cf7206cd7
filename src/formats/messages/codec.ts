import { MessageReader } from "@foxglove/rosmsg2-serialization";
import { createCdrWriter } from "./cdr-writer.ts";
import { builtInDefinitions, collectDefinitions, type DefinitionSource } from "./definitions.ts";

/** Turns one type of ROS message into CDR, the bytes that DDS carries and bags store, and back. */
export interface Codec<Message> {
  /** Fields that are left out are zero or empty; fields that the type lacks are ignored. */
  encode(message: Partial<Message>): Uint8Array;
  /** Throws if the bytes end too soon. Arrays of numbers come typed, and may be views of `bytes`. */
  decode(bytes: Uint8Array): Message;
}

/** @param type such as `nav_msgs/msg/Path` */
export function createCodec<Message extends object>(
  type: string,
  source: DefinitionSource = builtInDefinitions,
): Codec<Message> {
  const definitions = collectDefinitions(type, source);
  const reader = new MessageReader([...definitions].map(([name, fields]) => ({ name, definitions: fields })));
  return {
    encode: createCdrWriter(definitions),
    decode(bytes) {
      const message = reader.readMessage<Message>(bytes);
      // The reader's strings and arrays can run past the end of a view into a larger buffer.
      if (reader.lastReadByteLength() > bytes.length) throw new RangeError(`The bytes end inside a ${type}`);
      return message;
    },
  };
}

const builtInCodecs = new Map<string, Codec<object>>();

/** The shared codec of a type with a built-in definition. */
export function codecOf<Message extends object>(type: string): Codec<Message> {
  if (!builtInCodecs.has(type)) builtInCodecs.set(type, createCodec(type));
  return builtInCodecs.get(type) as Codec<Message>;
}
