import type { Cue } from '@exoweb/common';
import { hasMagic } from '../../io/magic';
import type { XmlElement } from '../../xml/parse-xml';
import { attributesOf, findAll, textIn } from './vocabulary';

type Image = NonNullable<Cue['image']>;

/** The pictures that a document's head holds in base64, by the references (`#id`) that name them. */
export function embeddedImages(head: XmlElement | undefined): ReadonlyMap<string, Image | undefined> {
  const elements = [...findAll(head, 'image'), ...findAll(head, 'data')];
  return new Map(elements.map((element) => [`#${attributesOf(element).get('id')}`, decodeImage(element)]));
}

/** Decodes the text of an element. The type comes from the bytes, so that only a raster image gets through. */
export function decodeImage(element: XmlElement): Image | undefined {
  let binary: string;
  try {
    binary = atob(textIn(element));
  } catch {
    return undefined;
  }
  const data = new Uint8Array(binary.length).map((_, i) => binary.charCodeAt(i));
  if (hasMagic(data, '\x89PNG')) return { data, mimeType: 'image/png' };
  return hasMagic(data, '\xff\xd8\xff') ? { data, mimeType: 'image/jpeg' } : undefined;
}
