import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client';
import { freeBytes } from '../../../storage/outages.ts';

/** The process's own metrics are made once, since they watch the process and cannot be stopped. */
let ofProcess: Registry | undefined;

/** No label holds a user's text: a request goes by the pattern of its route. */
export class Metrics {
  readonly #registry = new Registry();
  readonly requests = new Histogram({
    name: 'anchorage_request_seconds',
    help: 'Requests, by how long they took',
    labelNames: ['method', 'route', 'status'],
    buckets: [0.005, 0.025, 0.1, 0.5, 2.5, 10, 60],
    registers: [this.#registry],
  });
  readonly jobs = new Counter({
    name: 'anchorage_jobs_total',
    help: 'Audits and webhook deliveries that this server has worked on',
    labelNames: ['kind', 'outcome'],
    registers: [this.#registry],
  });

  constructor(data: string) {
    if (!ofProcess) {
      ofProcess = new Registry();
      collectDefaultMetrics({ register: ofProcess, eventLoopMonitoringPrecision: 100 });
    }
    this.#registry.registerMetric(
      new Gauge({
        name: 'anchorage_data_free_bytes',
        help: 'Room on the volume of the data folder',
        registers: [],
        async collect() {
          this.set(await freeBytes(data));
        },
      }),
    );
  }

  async text(): Promise<string> {
    return `${await this.#registry.metrics()}${await ofProcess?.metrics()}`;
  }
}
