import { type Run, RunState } from "@glowshop/client";
import { useComputed, useSignal } from "@preact/signals";
import { useEffect, useMemo } from "preact/hooks";
import { Gantt, type Trace } from "../charts/gantt";
import { clockOf } from "../data/clock";
import { outlineOf, type Plan, planOf } from "../data/plan";
import { canWrite, connection, isActive } from "../data/runs";
import { RunWatch } from "../data/watch";
import { HOME_LINK, route } from "../route";
import { EmptyState, StateBadge } from "./common";
import { Details } from "./details";
import { Figures, SearchCard } from "./figures";

import { ReplanDialog } from "./replan-dialog";
import { RunActions } from "./run-actions";

export function RunView({ runId }: { runId: string }) {
  const watch = useMemo(() => new RunWatch(runId), [runId]);
  useEffect(() => {
    watch.follow();
    return () => watch.close();
  }, [watch]);

  const clock = useComputed(() => watch.instance.value && clockOf(watch.instance.value));
  const plan = useComputed(() => {
    const [instance, schedule] = [watch.instance.value, watch.schedule.value];
    return instance && schedule && clock.value && planOf(instance, schedule, watch.closed.value, clock.value);
  }).value;
  // Progress arrives far more often than the state changes, and only the search card needs it.
  useComputed(() => watch.run.value?.state).value;
  const run = watch.run.peek();
  const downMachine = useSignal<string | undefined>(undefined);

  if (watch.error.value) return <EmptyState title="This run cannot be shown">{watch.error.value}</EmptyState>;
  const instance = watch.instance.value;
  if (!run || !instance) return <EmptyState busy title="Loading the run" />;

  const { isWall } = route.value;
  const canReplan = canWrite.value && !isWall && !isActive(run);
  const markDown = canReplan ? (machine: string) => (downMachine.value = machine) : undefined;

  return (
    <div class="run">
      <header class="run-header">
        <div>
          <h1>{run.instanceName || runId}</h1>
          <StateBadge run={run} />
          {instance.replan && <span class="badge attention">Replan</span>}
          <p class="muted">{outlineOf(instance)}</p>
        </div>
        {isWall ? (
          <a class="brand" href={HOME_LINK} title="Leave the wall screen">
            <img src="icon.svg" alt="" /> Glowshop
          </a>
        ) : (
          <RunActions run={run} plan={plan} onReplan={markDown} />
        )}
      </header>
      {watch.reconnecting.value && connection.value === "connected" && (
        <p class="notice warning" role="status">
          <i class="spinner" /> Reconnecting to the run; what you see may be out of date.
        </p>
      )}
      {run.error && (
        <p class="notice error" role="alert">
          {run.error}
        </p>
      )}
      {plan ? (
        <PlanView plan={plan} watch={watch} isWall={isWall} onMachine={markDown} />
      ) : (
        <NoPlan run={run} />
      )}
      {plan && downMachine.value !== undefined && (
        <ReplanDialog
          plan={plan}
          machine={downMachine.value}
          onClose={() => (downMachine.value = undefined)}
        />
      )}
    </div>
  );
}

interface PlanViewProps {
  plan: Plan;
  watch: RunWatch;
  isWall: boolean;
  onMachine?(machine: string): void;
}

function PlanView({ plan, watch, isWall, onMachine }: PlanViewProps) {
  const trace = useSignal<Trace | undefined>(undefined);
  const reveal = (jobId: string) => (trace.value = { jobId, reveal: true });
  return (
    <>
      <div class="figures">
        <Figures plan={plan} />
        <SearchCard watch={watch} />
      </div>
      <Gantt
        plan={plan}
        isWall={isWall}
        trace={trace.value}
        onTrace={(next) => (trace.value = next)}
        onMachine={onMachine}
      />
      {!isWall && <Details plan={plan} tracedId={trace.value?.jobId} onJob={reveal} onMachine={onMachine} />}
    </>
  );
}

function NoPlan({ run }: { run: Run }) {
  if (run.state === RunState.QUEUED) {
    return (
      <EmptyState busy title="Waiting in the queue">
        The run starts when cores are free. You may close this page meanwhile.
      </EmptyState>
    );
  }
  if (isActive(run)) return <EmptyState busy title="Building the first schedule" />;
  return <EmptyState title="No schedule">The run ended before it found one.</EmptyState>;
}
