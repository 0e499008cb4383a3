export type { DataReader, DataSource, DataSpec } from './data-source';
