export { FakeClock, type RunOptions } from './fake-clock';
