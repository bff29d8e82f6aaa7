// The list of runs. Polling it also tells whether the server is there and accepts the token.

import { durationFromMs } from "@bufbuild/protobuf/wkt";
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
export const hasOlderRuns = signal(false);
export const canWrite = signal(false);

let listed = PAGE_SIZE;
let latestRequest = 0;

export const isActive = (run: Run) => run.state === RunState.QUEUED || run.state === RunState.RUNNING;

export async function refreshRuns(): Promise<void> {
  const request = ++latestRequest;
  try {
    const options = { timeoutMs: 10_000 };
    // The role may have changed along with the token, or while the server was away.
    const info = connection.peek() === "connected" ? undefined : await api.getServerInfo({}, options);
    const page = await api.listRuns({ pageSize: listed }, options);
    if (request !== latestRequest) return;
    batch(() => {
      runs.value = page.runs;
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

/** Creates a run and opens it. */
export async function startRun(instance: Instance, seconds: number): Promise<void> {
  const { run } = await api.createRun({ instance, options: { timeLimit: durationFromMs(seconds * 1000) } });
  if (run) location.hash = runLink(run.runId);
  await refreshRuns();
}
