import { timestampDate, timestampMs } from "@bufbuild/protobuf/wkt";
import { Code } from "@connectrpc/connect";
import type { Run, Schedule } from "@glowshop/client";
import { useSignal } from "@preact/signals";
import { useEffect } from "preact/hooks";
import { api, hasCode } from "../../data/api";
import type { Clock } from "../../data/clock";
import { listedRun, nameOf, refreshRuns, releaseOf } from "../../data/runs";
import { formatMoment } from "../../format";
import { compareLink } from "../../route";
import { Dialog } from "../common";
import { Breaches } from "./breaches";

interface Props {
  run: Run;
  schedule?: Schedule;
  clock: Clock;
  onClose(): void;
}

const createdAt = ({ createTime }: Run) => (createTime ? timestampMs(createTime) : 0);

async function descendsFrom(run: Run, ancestor: Run): Promise<boolean> {
  let link: Run | undefined = run;
  while (link?.parentRunId && createdAt(link) >= createdAt(ancestor)) {
    const runId: string = link.parentRunId;
    if (runId === ancestor.runId) return true;
    link = listedRun(runId) ?? (await api.getRun({ runId })).run;
  }
  return false;
}

export function ReleaseDialog({ run, schedule, clock, onClose }: Props) {
  // It must not follow the server: the planner agrees to replace the release that the dialog showed.
  const shown = useSignal(releaseOf(run.plant));
  const current = shown.value;
  const isUnrelated = useSignal(false);

  useEffect(() => {
    if (!current) return;
    const note = (descends: boolean) => (isUnrelated.value = !descends);
    descendsFrom(run, current).then(note, () => note(false));
  }, [current]);

  async function release(): Promise<void> {
    try {
      await api.releaseRun({ runId: run.runId, replacesRunId: current?.runId });
    } catch (error) {
      if (!hasCode(error, Code.Aborted)) throw error;
      await refreshRuns();
      shown.value = releaseOf(run.plant);
      throw new Error("Someone has just released another plan. Look at it before you replace it.");
    }
    await refreshRuns();
    onClose();
  }

  return (
    <Dialog title="Release this plan?" submit="Release" onSubmit={release} onClose={onClose}>
      <p>
        Wall screens and connected systems will work to <strong>{nameOf(run)}</strong>.
      </p>
      {current && (
        <p>
          It replaces <strong>{nameOf(current)}</strong>
          {current.releaseTime && `, released ${formatMoment(timestampDate(current.releaseTime))}`}.{" "}
          <a href={compareLink(run.runId, current.runId)}>Compare the two</a>
        </p>
      )}
      {isUnrelated.value && (
        <p class="notice warning">
          This plan was not made from the released one, so it may lack that one's changes.
        </p>
      )}
      <Breaches schedule={schedule} clock={clock} />
    </Dialog>
  );
}
