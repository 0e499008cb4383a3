/** The cause of an EbmlError. Codes keep their meaning between releases; later releases may add more. */
export type EbmlErrorCode =
  /** The bytes are not an element's id and size. */
  | 'invalid-header'
  /** An element runs past the end of its parent, or cannot be inside it. */
  | 'invalid-nesting'
  /** A number has a length that its type does not allow, or is too large to be exact. */
  | 'invalid-value'
  /** A block's header or lacing contradicts its size. */
  | 'invalid-block'
  /** An element to be read whole is larger than `maxElementBytes`, or of unknown size. */
  | 'too-large'
  /** Elements nest deeper than `maxDepth`. */
  | 'too-deep'
  /** The input ended inside an element. */
  | 'truncated';

/** Input that is not valid, or exceeds a limit. */
export class EbmlError extends Error {
  override readonly name: string = 'EbmlError';
  readonly code: EbmlErrorCode;

  constructor(code: EbmlErrorCode, message: string) {
    super(message);
    this.code = code;
  }
}
