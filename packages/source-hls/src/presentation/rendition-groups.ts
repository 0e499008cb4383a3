import type { Rendition, RenditionType, Variant } from '../playlist/multivariant-playlist';
import { ensure } from './ladder';

/** The renditions of a playlist, by their groups. */
export class RenditionGroups {
  readonly #groups: Map<string, Rendition[]> = new Map();
  readonly #muxed: Map<string, Rendition[]> = new Map();
  readonly #identities: Map<Rendition, string> = new Map();
  readonly #members: Map<string, Rendition> = new Map();
  readonly #variantUris: ReadonlySet<string>;

  /** `variants` are those that are offered. */
  constructor(renditions: readonly Rendition[], variants: readonly Variant[]) {
    this.#variantUris = new Set(variants.map(({ uri }) => uri));
    const counts = new Map<string, number>();
    for (const rendition of renditions) {
      const { type, groupId, name, language = '' } = rendition;
      const group = `${type}\n${groupId}`;
      // Names should differ within a group, but some packagers call every language the same.
      const key = `${group}\n${name}\n${language}`;
      counts.set(key, (counts.get(key) ?? 0) + 1);
      const identity = [type, name, language, counts.get(key)].join('\n');
      ensure(this.#groups, group, () => []).push(rendition);
      if (this.isMuxed(rendition)) ensure(this.#muxed, group, () => []).push(rendition);
      this.#identities.set(rendition, identity);
      this.#members.set(`${groupId}\n${identity}`, rendition);
    }
  }

  /** The renditions of one type that go with a variant. */
  of(variant: Variant, type: RenditionType): readonly Rendition[] {
    return this.#groups.get(`${type}\n${variant.groups[type] ?? ''}`) ?? [];
  }

  /** Those of them that are in the variants' own playlists. */
  muxedIn(variant: Variant, type: RenditionType): readonly Rendition[] {
    return this.#muxed.get(`${type}\n${variant.groups[type] ?? ''}`) ?? [];
  }

  /** What a rendition has in common with its counterparts in other groups. */
  identityOf(rendition: Rendition): string {
    return this.#identities.get(rendition)!;
  }

  /** The counterpart of a rendition that goes with a variant. */
  counterpart(rendition: Rendition, variant: Variant): Rendition | undefined {
    return this.#members.get(`${variant.groups[rendition.type] ?? ''}\n${this.identityOf(rendition)}`);
  }

  /** Whether its media is in the variants' own playlists. */
  isMuxed({ uri }: Rendition): boolean {
    return uri === undefined || this.#variantUris.has(uri);
  }
}
