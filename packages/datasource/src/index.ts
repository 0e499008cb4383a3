export { BlobDataSource } from './blob-data-source';
export { BytesDataSource } from './bytes-data-source';
export type { DataReader, DataSource, DataSpec, ResourceVersion } from './data-source';
export { DataUriDataSource } from './data-uri-data-source';
export { DefaultDataSource } from './default-data-source';
export { describeUri } from './describe-uri';
export { HttpDataSource } from './http-data-source';
export type {
  HttpDataSourceOptions,
  HttpRequest,
  RequestContext,
  RequestHook,
  Transfer,
  TransferListener,
} from './http-options';
export { DefaultRetryPolicy, type DefaultRetryPolicyOptions, type LoadFailure, type RetryPolicy } from './retry-policy';
export { RetryingDataSource, type RetryingDataSourceOptions } from './retrying-data-source';
