import type { CommandModule } from "yargs";

export const methodsCommand: CommandModule = {
  command: "methods",
  describe: "List the methods and what each keeps",
  async handler() {
    const { describeMethods } = await import("../reference.ts");
    process.stdout.write(describeMethods());
  },
};
