import { readSubtitleFile } from '../../src/text/read-subtitle-file';
import { defaultSubtitleFormats } from '../../src/text/subtitle-formats';

export const utf8 = (text) => new TextEncoder().encode(text);

/** Parses one sample. */
export async function parse(codec, content, { format = {}, sample = {} } = {}) {
  const warnings = [];
  const create = await defaultSubtitleFormats.find(({ codecs }) => codecs.includes(codec)).load();
  const data = typeof content === 'string' ? utf8(content) : content;
  const parser = create({ type: 'text', codec, ...format }, (warning) => warnings.push(warning.message));
  const timed = parser.parse({ timeUs: 0, isKeyframe: true, data, ...sample });
  const rows = timed.flatMap(({ startUs, endUs, cues }) =>
    cues.map(({ text }) => [startUs / 1e6, endUs && endUs / 1e6, text]),
  );
  return { timed, rows, cues: timed.flatMap(({ cues }) => cues), warnings };
}

/** Reads a file as the player does. */
export async function parseFile(content, file = {}) {
  const warnings = [];
  const bytes = typeof content === 'string' ? utf8(content) : content;
  const { codec, data } = await readSubtitleFile(
    bytes,
    { uri: 'film.sub', ...file },
    defaultSubtitleFormats,
    (warning) => warnings.push(warning.message),
  );
  const parsed = await parse(codec, data);
  return { ...parsed, codec, warnings: [...warnings, ...parsed.warnings] };
}

/** Each span of a cue as its text and its style. */
export const runs = ({ text, spans = [] }) => spans.map(({ start, end, ...style }) => [text.slice(start, end), style]);

export function box(type, ...parts) {
  const body = Buffer.concat(parts.map((part) => Buffer.from(part)));
  const header = Buffer.from(`....${type}`);
  header.writeUInt32BE(8 + body.length);
  return Buffer.concat([header, body]);
}
