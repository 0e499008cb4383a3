import type { Candidate } from './choose-variants';
import { familyOf } from './codecs';

/** The pathway of a variant that names none. */
const DEFAULT_PATHWAY: string = '.';
/** Of pathways. Any more are left out. */
const MAX_PATHWAYS: number = 64;

/** A variant of the first pathway, and what stands for it on each. */
export interface Rung {
  readonly variant: Candidate;
  /** By pathway, the first included. */
  readonly copies: ReadonlyMap<string, Candidate>;
}

/** The variants of a presentation, each once. */
export interface Ladder {
  /** The one to start on is first. */
  readonly pathwayIds: readonly string[];
  readonly rungs: readonly Rung[];
}

/**
 * Finds the variants that are copies of each other. A variant that repeats another's attributes with a new URI is on a
 * backup pathway that has no name in the playlist: the first repeats share one, the second repeats the next.
 */
export function buildLadder(variants: readonly Candidate[], firstPathwayId: string | undefined): Ladder {
  const pathways = new Map<string, Map<string, Candidate[]>>();
  const named = new Set<string>();
  const repeats = new Map<string, string[]>();
  for (const variant of variants) {
    const name = variant.pathwayId ?? DEFAULT_PATHWAY;
    const signature = signatureOf(variant);
    const uris = ensure(repeats, `${name}\n${signature}`, () => []);
    if (!uris.includes(variant.uri)) uris.push(variant.uri);
    // With no bandwidth to go by, variants that look alike are more likely qualities than copies.
    const repeat = variant.bandwidth === undefined ? 0 : uris.indexOf(variant.uri);
    const id = repeat === 0 ? name : `${name}\n${repeat}`;
    named.add(name);
    ensure(
      ensure(pathways, id, () => new Map<string, Candidate[]>()),
      signature,
      () => [],
    ).push(variant);
  }

  const first = firstPathwayId !== undefined && named.has(firstPathwayId) ? firstPathwayId : [...named][0]!;
  const pathwayIds = [...new Set([first, ...pathways.keys()])].slice(0, MAX_PATHWAYS);
  const members = new Map(pathwayIds.map((id) => [id, [...pathways.get(id)!.values()].flat()]));
  const rungs = [...pathways.get(first)!].flatMap(([signature, alike]) =>
    alike.map((variant, index): Rung => {
      const copies = new Map([[first, variant]]);
      for (const id of pathwayIds.slice(1)) {
        const twins = pathways.get(id)!.get(signature);
        const copy =
          twins?.[index] ?? twins?.[0] ?? (named.has(id) ? findNearest(variant, members.get(id)!) : undefined);
        if (copy) copies.set(id, copy);
      }
      return { variant, copies };
    }),
  );
  return { pathwayIds, rungs: rungs.sort((a, b) => a.variant.index - b.variant.index) };
}

/** Gives the value of a key, made first if there is none. */
export function ensure<Value>(map: Map<string, Value>, key: string, create: () => Value): Value {
  if (!map.has(key)) map.set(key, create());
  return map.get(key)!;
}

function signatureOf({ bandwidth, video, audio, width, height, frameRate, videoRange = 'SDR' }: Candidate): string {
  return [bandwidth, video, audio, width, height, frameRate, videoRange].join(' ');
}

/** Pathways need not list the same ladder, and steering has to move every variant. */
function findNearest(variant: Candidate, others: readonly Candidate[]): Candidate | undefined {
  const { stableId, video, audio, height, bandwidth = 0 } = variant;
  const cost = (other: Candidate): number =>
    (stableId !== undefined && other.stableId === stableId ? 0 : 4) +
    (other.audio[0] === audio[0] ? 0 : 2) +
    (other.height === height ? 0 : 1) +
    Math.abs((other.bandwidth ?? 0) - bandwidth) / ((other.bandwidth ?? 0) + bandwidth + 1);
  const family = familyOf(video);
  return others
    .filter((other) => familyOf(other.video) === family)
    .reduce<Candidate | undefined>((best, other) => (best && cost(best) <= cost(other) ? best : other), undefined);
}
