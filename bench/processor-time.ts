/** The mean milliseconds of processor time for one call. Other work on the machine disturbs it less than the wall's. */
export function processorTime<Input>(inputs: readonly Input[], run: (input: Input) => unknown, rounds: number): number {
  const began = process.cpuUsage();
  for (let round = 0; round < rounds; round++) for (const input of inputs) run(input);
  const { user, system } = process.cpuUsage(began);
  return (user + system) / 1000 / rounds / inputs.length;
}
