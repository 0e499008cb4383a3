import type { Format, FormatSupport, Sample } from '@exoweb/common';
import type { Decoder, DecoderFactory, DecoderListener, VideoPicture } from '../decoder/decoder';
import { SerialDecoder } from '../decoder/serial-decoder';

/** A picture that the app has decoded. In a browser its `image` is an opaque VideoFrame. */
export type ExternalPicture = Omit<VideoPicture, 'timeUs'>;

const CODEC = 'external-picture';

/** A sample can hold only bytes, so each picture goes by the identity of an empty array. */
const picturesByData: WeakMap<Uint8Array, SharedPicture> = new WeakMap();

/** Keeps an app's picture open for its period, and for a renderer that still shows it once the period has gone. */
export class SharedPicture {
  readonly format: Format;
  /** The data of the sample that stands for the picture. */
  readonly data: Uint8Array = new Uint8Array();
  readonly #picture: ExternalPicture;
  #userCount: number = 1;

  /** The caller is the first user. */
  constructor(picture: ExternalPicture) {
    this.#picture = picture;
    this.format = { type: 'image', codec: CODEC, width: picture.width, height: picture.height };
    picturesByData.set(this.data, this);
  }

  /** Adds a user, who closes the result. */
  lend(timeUs: number): VideoPicture {
    const { width, height, image } = this.#picture;
    this.#userCount++;
    return { timeUs, width, height, image, close: (): void => this.release() };
  }

  release(): void {
    if (--this.#userCount > 0) return;
    picturesByData.delete(this.data);
    this.#picture.close();
  }
}

/** Lets an ImageRenderer show the pictures that the loader of an ExternallyLoadedMediaSource has decoded itself. */
export class ExternalPictureDecoderFactory implements DecoderFactory<VideoPicture> {
  readonly name: string = CODEC;

  supportsFormat(format: Format): FormatSupport {
    return isExternal(format) ? 'supported' : 'unsupported';
  }

  createDecoder(format: Format, listener: DecoderListener<VideoPicture>): Decoder {
    const discard = (picture: VideoPicture): void => picture.close();
    return new SerialDecoder({ canDecode: isExternal, decode: borrowPicture, discard }, format, listener);
  }
}

function isExternal({ codec }: Format): boolean {
  return codec === CODEC;
}

function borrowPicture({ data, timeUs }: Sample): VideoPicture {
  const picture = picturesByData.get(data);
  if (!picture) throw new Error('the picture has been closed');
  return picture.lend(timeUs);
}
