import { loadContender, type ContenderName } from '../contenders/contenders';
import { pace } from '../contenders/pace';

/** Resolves when the player is playing. */
export async function start(name: ContenderName, uri: string): Promise<void> {
  const create = await loadContender(name);
  await pace(create(document.querySelector('#stage')!, uri).started);
}
