import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseXml, type XmlElement } from '../src/xml';

function shapeOf({ name, namespace, attributes, children, line }: XmlElement): unknown {
  return [
    name,
    namespace,
    attributes,
    line,
    children.map((child) => (typeof child === 'string' ? child : shapeOf(child))),
  ];
}

test('an empty tag reads as a pair of tags does', () => {
  const attribute = fc.tuple(
    fc.constantFrom(' ', '  ', '\n'),
    fc.constantFrom('d', 'xmlns', 'p:d', 'd1'),
    fc.constantFrom('="1"', '=""', "='1'", ' = "1"', '="&amp;"', '="a\tb"', '="/>"', '="é"'),
  );
  fc.assert(
    fc.property(fc.constantFrom('S', 'p:S', 'S1'), fc.array(attribute, { maxLength: 3 }), (name, attributes) => {
      const read = (end: string) =>
        shapeOf(parseXml(`<a xmlns="n" xmlns:p="m">\nx<${name}${attributes.flat().join('')}${end}y</a>`).root!);
      expect(read('/>')).toEqual(read(`></${name}>`));
    }),
    { seed: 1, numRuns: 200 },
  );
});

test('elements that are consumed come in order, and are not kept', () => {
  const seen: string[] = [];
  const { root } = parseXml('<a> <s v="1"/> <s v="2"></s><b/></a>', {
    consume: (element, parent) => element.name === 's' && seen.push(parent.name + element.attributes[0]!.value) > 0,
  });
  expect(seen).toEqual(['a1', 'a2']);
  expect(root!.children).toMatchObject([{ name: 'b' }]);
});

test('an element knows where its content is', () => {
  const text = '<a x="1">b<c/>&amp;</a >';
  const { contentStart, contentEnd } = parseXml(text).root!;
  expect(text.slice(contentStart, contentEnd)).toBe('b<c/>&amp;');
});
