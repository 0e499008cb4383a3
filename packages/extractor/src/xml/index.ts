export { decodeXml } from './decode-xml';
export { parseXml, type XmlAttribute, type XmlDocument, type XmlElement, type XmlOptions } from './parse-xml';
