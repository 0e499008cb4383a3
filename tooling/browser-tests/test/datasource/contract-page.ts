import { DefaultDataSource } from '@exoweb/datasource';
import { dataSourceContract } from '@exoweb/test-utils';

const specs = {
  // The test serves the content, which it gets from `contents`, at a path that names its length.
  http: (content, base) => ({ uri: `${base}${content.length}` }),
  'blob:': (content) => ({ uri: URL.createObjectURL(new Blob([content])) }),
  File: (content) => ({ uri: 'film.mp4', data: new File([content], 'film.mp4') }),
};

/** Each resource that the contract reads. */
export async function contents() {
  const found = new Map();
  const serve = (content) => {
    found.set(content.length, content);
    return { dataSource: new DefaultDataSource(), spec: { uri: 'content', data: content } };
  };
  for (const { run } of dataSourceContract({ serve })) await run();
  return [...found.values()].map((content) => [...content]);
}

/** The checks that fail. */
export async function runContract(kind, base?, knowsLength = true) {
  const serve = (content) => ({ dataSource: new DefaultDataSource(), spec: specs[kind](content, base) });
  const failures = [];
  for (const { name, run } of dataSourceContract({ serve, knowsLength })) {
    await run().catch((error) => failures.push(`${name}: ${error}`));
  }
  return failures;
}
