// Follows one run to its end, through dropped connections and restarts of the server.

import { Code } from "@connectrpc/connect";
import type { Instance, ListClosedIntervalsResponse, Run, Schedule } from "@glowshop/client";
import { batch, signal } from "@preact/signals";
import { api, explain, hasCode, sleep } from "./api";
import { horizonOf } from "./plan";
import { isActive, refreshRuns } from "./runs";

// A connection can die without a word; renewing the call bounds how long that goes unnoticed.
const RENEW_MILLISECONDS = 60_000;
const MAX_RETRY_MILLISECONDS = 4000;

export class RunWatch {
  readonly run = signal<Run | undefined>(undefined);
  readonly instance = signal<Instance | undefined>(undefined);
  readonly schedule = signal<Schedule | undefined>(undefined);
  readonly closed = signal<ListClosedIntervalsResponse | undefined>(undefined);

  readonly reconnecting = signal(false);
  readonly error = signal("");

  private readonly aborter = new AbortController();
  private closedUntil = 0;

  constructor(readonly runId: string) {}

  close(): void {
    this.aborter.abort();
  }

  async follow(): Promise<void> {
    for (let failures = 0; !this.aborter.signal.aborted; ) {
      try {
        await this.watch();
        if (this.run.value && !isActive(this.run.value)) return refreshRuns();
      } catch (error) {
        if (hasCode(error, Code.NotFound) || (!this.run.value && hasCode(error, Code.InvalidArgument))) {
          this.error.value = explain(error);
          return;
        }
        failures = this.reconnecting.value ? failures + 1 : 0;
        this.reconnecting.value = !hasCode(error, Code.DeadlineExceeded);
      }
      await sleep(Math.min(250 * 2 ** failures, MAX_RETRY_MILLISECONDS));
    }
  }

  private async watch(): Promise<void> {
    const { runId } = this;
    const options = { signal: this.aborter.signal, timeoutMs: RENEW_MILLISECONDS };
    if (!this.instance.value) {
      const { run } = await api.getRun({ runId, includeInstance: true }, options);
      this.instance.value = run?.instance;
    }
    for await (const { run } of api.watchRun({ runId, includeSchedules: true }, options)) {
      if (!run) continue;
      if (run.schedule) await this.loadClosedHours(run.schedule);
      batch(() => {
        this.run.value = run;
        this.reconnecting.value = false;
        if (run.schedule) this.schedule.value = run.schedule;
      });
    }
  }

  private async loadClosedHours(schedule: Schedule): Promise<void> {
    const instance = this.instance.value;
    if (!instance) return;
    const keepsHours = instance.machines.some(({ calendar, downtimes }) => calendar || downtimes.length);
    if (!keepsHours && !instance.resources.length) return;
    const horizon = horizonOf(instance, schedule);
    if (horizon <= this.closedUntil) return;
    // With room to spare, as later schedules may be longer.
    const end = Math.min(Math.ceil(horizon * 1.2), 2 ** 31 - 1);
    try {
      this.closed.value = await api.listClosedIntervals({ instance, end }, { signal: this.aborter.signal });
    } catch (error) {
      // A span too long for the server to expand leaves the chart without closed hours, not without a plan.
      if (!hasCode(error, Code.InvalidArgument)) throw error;
    }
    this.closedUntil = end;
  }
}
