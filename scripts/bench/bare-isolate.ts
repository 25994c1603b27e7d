/** Prints how many milliseconds a bare isolate and its context take. */
import ivm from 'isolated-vm';
import { medianMs } from './measure.ts';

console.log(
  String(
    await medianMs(() => {
      const isolate = new ivm.Isolate({ memoryLimit: 64 });
      isolate.createContextSync();
      isolate.dispose();
    }),
  ),
);
