import {
  BlobDataSource,
  BytesDataSource,
  DataUriDataSource,
  DefaultDataSource,
  HttpDataSource,
  RetryingDataSource,
  type HttpDataSourceOptions,
  type RetryPolicy,
} from '@exoweb/datasource';
import { systemClock } from '@exoweb/common';
import { startOrigin, type Fault } from '@exoweb/origin';
import { dataSourceContract, FakeDataSource, type DataSourceContractOptions } from '@exoweb/test-utils';
import { afterAll, describe, expect, test } from 'vitest';
import { cappedFetch, crossOriginFetch } from './fetches';

const origin = await startOrigin();
afterAll(() => origin.close());

let pathCount = 0;
function overHttp(fault: Fault, options: HttpDataSourceOptions = {}): DataSourceContractOptions {
  const dataSource = new HttpDataSource(options);
  return {
    serve(content) {
      const path = `/file-${pathCount++}`;
      origin.route(path, content);
      origin.fault(path, fault);
      return { dataSource, spec: { uri: origin.url(path) } };
    },
    serveMissing: () => ({ dataSource, spec: { uri: origin.url('/missing') } }),
  };
}

const blobOf = (content: Uint8Array) => new Blob([content as Uint8Array<ArrayBuffer>]);
const dataUriOf = (content: Uint8Array) => `data:video/mp4;base64,${Buffer.from(content).toString('base64')}`;
const fakeOf = (content: Uint8Array) => new FakeDataSource({ clock: systemClock, resources: { file: content } });

const subjects: Record<string, DataSourceContractOptions> = {
  bytes: { serve: (data) => ({ dataSource: new BytesDataSource(), spec: { uri: 'file', data } }) },
  Blob: { serve: (content) => ({ dataSource: new BlobDataSource(), spec: { uri: 'file', data: blobOf(content) } }) },
  'data: in base64': {
    serve: (content) => ({ dataSource: new DataUriDataSource(), spec: { uri: dataUriOf(content) } }),
    serveMissing: () => ({ dataSource: new DataUriDataSource(), spec: { uri: 'data:;base64,*' } }),
  },
  'data: with escapes, by the default source': {
    serve: (content) => ({
      dataSource: new DefaultDataSource(),
      spec: { uri: `data:,${Buffer.from(content).toString('hex').replace(/../g, '%$&')}` },
    }),
    serveMissing: () => ({ dataSource: new DefaultDataSource(), spec: { uri: 'ftp://127.0.0.1/film.mp4' } }),
  },
  'blob: by the default source': {
    serve: (content) => ({ dataSource: new DefaultDataSource(), spec: { uri: URL.createObjectURL(blobOf(content)) } }),
    serveMissing() {
      const uri = URL.createObjectURL(new Blob(['gone']));
      URL.revokeObjectURL(uri);
      return { dataSource: new DefaultDataSource(), spec: { uri } };
    },
  },
  HTTP: overHttp({}),
  'HTTP without ranges': overHttp({ ignoreRange: true }),
  'HTTP without a length': { ...overHttp({ omitContentLength: true }), knowsLength: false },
  'HTTP with neither': { ...overHttp({ ignoreRange: true, omitContentLength: true }), knowsLength: false },
  'HTTP with gzip': { ...overHttp({ gzip: true }), knowsLength: false },
  'HTTP with Content-Range hidden': { ...overHttp({}, { fetch: crossOriginFetch(fetch) }), knowsLength: false },
  'HTTP with capped ranges': overHttp({}, { fetch: cappedFetch(40_000) }),
  'HTTP with capped ranges and Content-Range hidden': {
    ...overHttp({}, { fetch: crossOriginFetch(cappedFetch(40_000)) }),
    knowsLength: false,
  },
  fake: {
    serve: (content) => ({ dataSource: fakeOf(content), spec: { uri: 'file' } }),
    serveMissing: () => ({ dataSource: fakeOf(new Uint8Array()), spec: { uri: 'other' } }),
  },
  'retrying, with cuts': {
    serve(content) {
      const dataSource = fakeOf(content);
      for (const atPosition of [undefined, 2, 80_000, 136_000, content.length]) dataSource.addFault({ atPosition });
      const retryPolicy: RetryPolicy = {
        getRetryDelayMs: ({ error }) => (error.code === 'io-network' ? 0 : undefined),
      };
      return { dataSource: new RetryingDataSource({ dataSource, retryPolicy }), spec: { uri: 'file' } };
    },
  },
};

describe.each(Object.entries(subjects))('%s', (_, options) => {
  for (const { name, run } of dataSourceContract(options)) test(name, run);
});

test('the contract fails a source that ignores the position', async () => {
  const checks = dataSourceContract({
    serve: (data) => ({
      dataSource: { open: (spec, signal) => new BytesDataSource().open({ ...spec, position: 0 }, signal) },
      spec: { uri: 'file', data },
    }),
  });
  await expect(checks.find(({ name }) => name === 'reads a range in the middle')!.run()).rejects.toThrow('is wrong');
});
