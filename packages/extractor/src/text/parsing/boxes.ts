import { viewOf } from '../../io/byte-reader';
import { malformedSubtitles } from './document';

/** The ISO boxes that fill `data`. Throws on reaching one that does not fit. */
export function* boxesOf(data: Uint8Array): Generator<{ readonly type: string; readonly body: Uint8Array }> {
  const view = viewOf(data);
  for (let offset = 0; offset + 8 <= data.length;) {
    const left = data.length - offset;
    const size = view.getUint32(offset) || left;
    if (size < 8 || size > left)
      throw malformedSubtitles(`a subtitle box declares ${size} bytes where ${left} are left`);
    const type = String.fromCharCode(...data.subarray(offset + 4, offset + 8));
    yield { type, body: data.subarray(offset + 8, offset + size) };
    offset += size;
  }
}
