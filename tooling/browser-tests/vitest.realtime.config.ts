import { browserProject, REALTIME_FILES } from './vitest.config';

// Each of these tests has the machine to itself: after all the others, one file at a time.
export default browserProject({
  name: 'browser-realtime',
  include: [REALTIME_FILES],
  sequence: { groupOrder: 2 },
  maxWorkers: 1,
});
