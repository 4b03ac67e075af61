import { GCProfiler, getHeapStatistics } from 'node:v8';

export interface HeapUse {
  /** Bytes allocated on the JavaScript heap, collected objects included. */
  readonly heapBytes: number;
  /** The same for memory outside the heap, mostly buffers. It needs --no-concurrent-array-buffer-sweeping. */
  readonly offHeapBytes: number;
  readonly collections: number;
  readonly pauseMilliseconds: number;
}

/** Starts to count this thread's allocations: the growth in use, plus what each collection frees. */
export function startHeapMeter(): () => HeapUse {
  const profiler = new GCProfiler();
  profiler.start();
  const first = getHeapStatistics();
  return () => {
    const last = getHeapStatistics();
    const { statistics } = profiler.stop();
    let heapBytes = last.used_heap_size - first.used_heap_size;
    let offHeapBytes = last.external_memory - first.external_memory;
    let pauseMilliseconds = 0;
    for (const { beforeGC, afterGC, cost } of statistics) {
      heapBytes += beforeGC.heapStatistics.usedHeapSize - afterGC.heapStatistics.usedHeapSize;
      offHeapBytes += beforeGC.heapStatistics.externalMemory - afterGC.heapStatistics.externalMemory;
      pauseMilliseconds += cost / 1000;
    }
    return { heapBytes, offHeapBytes, collections: statistics.length, pauseMilliseconds };
  };
}
