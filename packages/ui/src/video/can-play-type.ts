const CONTAINERS =
  /^(?:(?:audio|video)\/(?:x-)?(?:mp4|m4[av]|quicktime|3gpp|webm|matroska|mp2t|mpeg|mp3|aac|ogg|flac|wave?|e?ac3|mpegurl)|application\/(?:ogg|mp4|dash\+xml|vnd\.ms-sstr\+xml|(?:x-|vnd\.apple\.)mpegurl))$/;
/** Codecs that a Player may bring a decoder of its own for. */
const OWN_CODECS = /^(?:[ae]c-3|mp4a\.a[56])$/i;

/** Guesses from a MIME type whether Exoweb plays it. Only the browser's own `<video>` can answer for a codec at once. */
export function canPlayType(type: string): CanPlayTypeResult {
  if (!CONTAINERS.test(type.split(';')[0]!.trim().toLowerCase())) return '';
  const codecs = /;\s*codecs\s*=\s*"?([^";]+)/i.exec(type)?.[1]?.split(',');
  if (!codecs) return 'maybe';
  const video = document.createElement('video');
  const unknown = codecs
    .map((codec) => codec.trim())
    .filter((codec) =>
      ['video/mp4', 'video/webm', 'audio/mpeg', 'audio/wav'].every(
        (container) => !video.canPlayType(`${container}; codecs="${codec}"`),
      ),
    );
  if (unknown.length === 0) return 'probably';
  return unknown.every((codec) => OWN_CODECS.test(codec)) ? 'maybe' : '';
}
