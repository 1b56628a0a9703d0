/** The entry point of a worker thread. */
import { parentPort, workerData } from 'node:worker_threads';
import { drain } from './queue.js';

drain(workerData, (done) => parentPort?.postMessage(done));
