import type { XmlAttribute, XmlElement } from '../../xml/parse-xml';

/** Attributes by their names without prefixes. */
export type Attributes = ReadonlyMap<string, string>;

/** Those of TTML, its drafts, its profiles and XML itself. */
const NAMESPACE = /\/ns\/ttml|\/ttaf1|smpte-ra\.org|urn:ebu:|\/XML\/1998/;

/** Whether a name is TTML's. Real files mix up its namespaces and forget to declare them, so none is told from another. */
export function isTtml({ namespace }: XmlElement | XmlAttribute): boolean {
  return namespace === undefined || NAMESPACE.test(namespace.slice(0, 128));
}

/** The attributes of an element that are TTML's, trimmed. */
export function attributesOf(element: XmlElement): Attributes {
  return new Map(element.attributes.filter(isTtml).map(({ name, value }) => [name, value.trim()]));
}

/** The elements called `name` at any depth below `element`. */
export function findAll(element: XmlElement | undefined, name: string): XmlElement[] {
  return (element?.children ?? []).flatMap((child) => {
    if (typeof child === 'string') return [];
    return child.name === name && isTtml(child) ? child : findAll(child, name);
  });
}

/** The text in an element, at any depth. */
export function textIn(element: XmlElement): string {
  return element.children.map((child) => (typeof child === 'string' ? child : textIn(child))).join('');
}
