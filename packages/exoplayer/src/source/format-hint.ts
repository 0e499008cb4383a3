import { PlaybackError, type MediaItem } from '@exoweb/common';
import { describeUri } from '@exoweb/datasource';
import type { ContainerFormat } from '@exoweb/extractor';

/** The format that an item's MIME type suggests, or else its extension. */
export function findHinted<Format extends Pick<ContainerFormat, 'extensions' | 'mimeTypes'>>(
  { uri, mimeType }: MediaItem,
  formats: readonly Format[],
): Format | undefined {
  const type = mimeType?.split(';', 1)[0]!.trim().toLowerCase() ?? '';
  // Smooth Streaming's extension is on the folder that holds the manifest.
  const extension = /\.(\w{1,8})(?:\/manifest)?$/i.exec(uri.split(/[?#]/, 1)[0]!)?.[1]?.toLowerCase() ?? '';
  return (
    formats.find(({ mimeTypes }) => mimeTypes.includes(type)) ??
    formats.find(({ extensions }) => extensions.includes(extension))
  );
}

/** Loads a format's code. Rejects with a PlaybackError that names the format and the item. */
export async function loadCode<Code>(
  format: { readonly name: string; load(): Promise<Code> },
  { uri }: MediaItem,
): Promise<Code> {
  try {
    return await format.load();
  } catch (cause) {
    if (cause instanceof PlaybackError) throw cause;
    const description =
      `cannot load the ${format.name} code that ${describeUri(uri)} needs; ` +
      "check the connection, and that all of the player's files are served";
    throw new PlaybackError('module-load-failed', description, { uri, cause });
  }
}
