import type { DataReader, DataSource } from '@exoweb/datasource';

/**
 * A data source that uses the app's headers, credentials and request hook only for the origin of `homeUri`. Ads name
 * servers that the app has never heard of.
 */
export function limitCredentials(dataSource: DataSource, homeUri: string): DataSource {
  const home = originOf(homeUri);
  return {
    open: (spec, signal): Promise<DataReader> =>
      dataSource.open(home && originOf(spec.uri) === home ? spec : { ...spec, isAnonymous: true }, signal),
  };
}

function originOf(uri: string): string | undefined {
  try {
    return new URL(uri).origin;
  } catch {
    return undefined;
  }
}
