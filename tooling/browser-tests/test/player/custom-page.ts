import { customSetup } from './custom-parts';
import { create } from './player-page';

export * from './player-page';

export const reports = [];

export function createCustom(thread, entry = 'custom-worker') {
  if (thread === 'page') return create({ engine: customSetup((report) => reports.push(report)) });
  create({
    createWorker() {
      const worker = new Worker(`/bundles/${entry}.js`, { type: 'module' });
      worker.onmessage = ({ data }) => reports.push(data);
      return worker;
    },
  });
}
