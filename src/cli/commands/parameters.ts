import type { CommandModule } from "yargs";

export const parametersCommand: CommandModule<object, { word?: string }> = {
  command: "parameters [word]",
  describe: "List the parameters with their defaults",
  builder: (yargs) => yargs.positional("word", { type: "string", describe: "Only those with this in their name" }),
  async handler({ word }) {
    const { describeParameters } = await import("../reference.ts");
    process.stdout.write(describeParameters(word));
  },
};
