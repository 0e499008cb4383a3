export * from './parse-xml';
