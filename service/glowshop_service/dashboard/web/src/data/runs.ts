// The list of runs. Polling it also tells whether the server is there and accepts the token.

import { durationFromMs, timestampMs } from "@bufbuild/protobuf/wkt";
import { Code } from "@connectrpc/connect";
import { type Instance, type Run, RunState } from "@glowshop/client";
import { batch, signal } from "@preact/signals";
import { runLink } from "../route";
import { api, hasCode, sleep } from "./api";

const PAGE_SIZE = 30;
const MAX_LISTED = 1000;
const POLL_MILLISECONDS = 2000;

export const connection = signal<"connecting" | "connected" | "reconnecting" | "locked">("connecting");
export const runs = signal<Run[] | undefined>(undefined);
/** Each plant's released run, the latest release first. */
export const releases = signal<Run[]>([]);
export const hasOlderRuns = signal(false);
export const canWrite = signal(false);

let listed = PAGE_SIZE;
let latestRequest = 0;

export const isActive = (run: Run) => run.state === RunState.QUEUED || run.state === RunState.RUNNING;

export const nameOf = (run: Run) => run.name || run.instanceName || run.runId;

export const releaseOf = (plant: string) => releases.value.find((run) => run.plant === plant);

/** A run as last listed. Its name and its release may have changed since it ended. */
export const listedRun = (runId: string) =>
  [...releases.value, ...(runs.value ?? [])].find((run) => run.runId === runId);

const releasedAt = ({ releaseTime }: Run) => (releaseTime ? timestampMs(releaseTime) : 0);

export async function refreshRuns(): Promise<void> {
  const request = ++latestRequest;
  try {
    const options = { timeoutMs: 10_000 };
    // The role may have changed along with the token, or while the server was away.
    const info = connection.peek() === "connected" ? undefined : await api.getServerInfo({}, options);
    const [page, released] = await Promise.all([
      api.listRuns({ pageSize: listed }, options),
      api.listRuns({ pageSize: MAX_LISTED, releasedOnly: true }, options),
    ]);
    if (request !== latestRequest) return;
    batch(() => {
      runs.value = page.runs;
      releases.value = released.runs.sort((a, b) => releasedAt(b) - releasedAt(a));
      hasOlderRuns.value = page.nextPageToken !== "" && listed < MAX_LISTED;
      if (info) canWrite.value = info.canWrite;
      connection.value = "connected";
    });
  } catch (error) {
    if (request !== latestRequest) return;
    connection.value = hasCode(error, Code.Unauthenticated) ? "locked" : "reconnecting";
  }
}

export function listOlderRuns(): Promise<void> {
  listed += PAGE_SIZE;
  return refreshRuns();
}

export async function pollRuns(): Promise<never> {
  for (;;) {
    if (connection.peek() !== "locked") await refreshRuns();
    await sleep(POLL_MILLISECONDS);
  }
}

const warningsKey = ({ runId }: Run) => `glowshop.warnings.${runId}`;

/** What the server said when this tab made the run. */
export const warningsOf = (run: Run): string[] =>
  JSON.parse(sessionStorage.getItem(warningsKey(run)) ?? "[]");

export async function openRun({ run, warnings }: { run?: Run; warnings: string[] }): Promise<void> {
  if (!run) return;
  if (warnings.length) sessionStorage.setItem(warningsKey(run), JSON.stringify(warnings));
  location.hash = runLink(run.runId);
  await refreshRuns();
}

export const optionsFor = (seconds: number) => ({ timeLimit: durationFromMs(seconds * 1000) });

/** Creates a run and opens it. */
export async function startRun(instance: Instance, seconds: number, plant = ""): Promise<void> {
  await openRun(await api.createRun({ instance, plant, options: optionsFor(seconds) }));
}
