import { createReadStream } from 'node:fs';
import { realpath, stat } from 'node:fs/promises';
import { extname, join, sep } from 'node:path';
import type { ByteRange } from './range';

/** Content held in memory, or a function that makes it for each request. Its type comes from the path's extension. */
export type Route = RouteContent | ((url: URL) => RouteContent | Promise<RouteContent>);

type RouteContent = string | Uint8Array | { readonly body: string | Uint8Array; readonly contentType: string };

/** Something to serve. */
export interface Resource {
  readonly size: number;
  readonly contentType: string;
  read(range: ByteRange): AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
}

const CONTENT_TYPES: Readonly<Record<string, string>> = {
  '.css': 'text/css; charset=utf-8',
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.json': 'application/json',
  '.m2t': 'video/mp2t',
  '.m3u8': 'application/vnd.apple.mpegurl',
  '.m4a': 'audio/mp4',
  '.m4s': 'video/mp4',
  '.map': 'application/json',
  '.mkv': 'video/x-matroska',
  '.mov': 'video/quicktime',
  '.mp4': 'video/mp4',
  '.mpd': 'application/dash+xml',
  '.vtt': 'text/vtt',
  '.wasm': 'application/wasm',
  '.webm': 'video/webm',
};

/** Finds what a URL names among the routes and then the mounts, longest prefix first. */
export class Content {
  /** In-memory content by path. */
  readonly routes: Map<string, Route> = new Map();
  /** Folders by path prefix. */
  readonly mounts: Map<string, string> = new Map();

  /** `path` is the URL's path, decoded. A path that ends in a slash names its `index.html`. */
  async find(path: string, url: URL): Promise<Resource | undefined> {
    const filePath = path.endsWith('/') ? `${path}index.html` : path;
    const route = this.routes.get(path) ?? this.routes.get(filePath);
    if (route !== undefined) {
      const content = typeof route === 'function' ? await route(url) : route;
      return typeof content === 'string' || content instanceof Uint8Array
        ? memoryResource(content, contentTypeOf(filePath))
        : memoryResource(content.body, content.contentType);
    }
    for (const [mount, directory] of [...this.mounts].sort(([a], [b]) => b.length - a.length)) {
      const prefix = mount.endsWith('/') ? mount : `${mount}/`;
      if (filePath.startsWith(prefix)) return fileResource(directory, filePath.slice(prefix.length));
    }
    return undefined;
  }
}

/** A resource over bytes or text. */
export function memoryResource(body: string | Uint8Array, contentType: string): Resource {
  const bytes = typeof body === 'string' ? Buffer.from(body) : body;
  return { size: bytes.length, contentType, read: ({ start, end }) => [bytes.subarray(start, end)] };
}

async function fileResource(directory: string, relativePath: string): Promise<Resource | undefined> {
  // Comparing real paths keeps out both `..` and symbolic links that lead out of the folder.
  const [root, file] = await Promise.all(
    [directory, join(directory, relativePath)].map((path) => realpath(path).catch(() => undefined)),
  );
  if (root === undefined || !file?.startsWith(root + sep)) return undefined;
  const stats = await stat(file);
  if (!stats.isFile()) return undefined;
  return {
    size: stats.size,
    contentType: contentTypeOf(relativePath),
    read: ({ start, end }) => (start < end ? createReadStream(file, { start, end: end - 1 }) : []),
  };
}

/** The media type that a path's extension implies. */
export function contentTypeOf(path: string): string {
  return CONTENT_TYPES[extname(path)] ?? 'application/octet-stream';
}
