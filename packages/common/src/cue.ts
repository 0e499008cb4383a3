/** A subtitle or caption to show. */
export interface Cue {
  /** The words, without markup. They come from the media, so show them as text. */
  readonly text: string;
}
