export { parseBlock, type Block } from './block';
export { EbmlError, type EbmlErrorCode } from './ebml-error';
export { EbmlReader, type EbmlHandler, type EbmlReaderOptions, type ElementAction } from './ebml-reader';
export { readElementHeader, type ElementHeader } from './element-header';
export { MasterElement } from './master-element';
export { MatroskaId } from './matroska-id';
export { matroskaSchema, type EbmlSchema } from './schema';
export { readFloat, readInt, readString, readUint } from './values';
