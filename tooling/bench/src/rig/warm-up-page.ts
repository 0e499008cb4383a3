import { loadContender, type ContenderName } from '../contenders/contenders';

/** Resolves when the player is playing. */
export async function start(name: ContenderName, uri: string): Promise<void> {
  const create = await loadContender(name);
  await create(document.querySelector('#stage')!, uri).started;
}
