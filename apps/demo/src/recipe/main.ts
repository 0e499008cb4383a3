import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { makeAds } from './ads';
import { makeAlbum } from './album';
import { OUTPUT_DIRECTORY } from './ffmpeg';
import { makePictures, makeSound, makeStills } from './film';
import { makeManifests } from './manifests';

const STEPS: Readonly<Record<string, () => unknown>> = {
  pictures: makePictures,
  sound: makeSound,
  manifests: makeManifests,
  stills: makeStills,
  album: makeAlbum,
  ads: makeAds,
};

for (const folder of ['film', 'album', 'ads']) mkdirSync(join(OUTPUT_DIRECTORY, folder), { recursive: true });
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(STEPS)) {
  const step = STEPS[name];
  if (!step) throw new Error(`${name} is not one of the steps: ${Object.keys(STEPS).join(', ')}`);
  await step();
}
