// The audio thread's entry point. It is built to one file that imports nothing.

import { QueueProcessor } from './worklet/queue-processor';
import { scope } from './worklet/scope';

scope.registerProcessor('exoweb-queue', QueueProcessor);
