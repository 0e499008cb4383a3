const GIVE_UP_MS: number = 15_000;

/** Waits until a player says that a step is done, and then for `stayMs`. Rejects if it never says so. */
export async function pace(step: Promise<unknown>, stayMs: number = 0): Promise<void> {
  // Made here, so that its stack names the step.
  const stuck = new Error('the player is stuck');
  await Promise.race([step, wait(GIVE_UP_MS).then(() => Promise.reject(stuck))]);
  await wait(stayMs);
}

/** Resolves once a condition holds. */
export async function poll(holds: () => boolean): Promise<void> {
  while (!holds()) await wait(25);
}

function wait(delayMs: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, delayMs));
}
