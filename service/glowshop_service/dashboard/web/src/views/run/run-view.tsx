import { type Run, RunState, StopReason } from "@glowshop/client";
import { useComputed } from "@preact/signals";
import { useEffect, useMemo } from "preact/hooks";
import { clockOf } from "../../data/clock";
import { Hours } from "../../data/hours";
import { planOf } from "../../data/plan";
import { canWrite, connection, isActive } from "../../data/runs";
import { RunWatch } from "../../data/watch";
import { Draft } from "../../revising/draft";
import { route } from "../../route";
import { EmptyState, Warnings } from "../common";
import { Breaches } from "./breaches";
import { Figures, SearchCard } from "./figures";
import { PlanView } from "./plan-view";
import { RunHeader } from "./run-header";

export function RunView({ runId }: { runId: string }) {
  const watch = useMemo(() => new RunWatch(runId), [runId]);
  useEffect(() => {
    watch.follow();
    return () => watch.close();
  }, [watch]);

  const clock = useComputed(() => watch.instance.value && clockOf(watch.instance.value));
  const hours = useComputed(
    () => watch.instance.value && new Hours(watch.instance.value, watch.closed.value),
  );
  const plan = useComputed(() => {
    const [instance, schedule] = [watch.instance.value, watch.schedule.value];
    return (
      instance &&
      schedule &&
      hours.value &&
      clock.value &&
      planOf(instance, schedule, hours.value, clock.value)
    );
  }).value;
  // Progress arrives far more often than the state changes, and only the search card needs it.
  useComputed(() => watch.run.value?.state).value;
  const run = watch.run.peek();
  const { isWall } = route.value;
  const canRevise = canWrite.value && !isWall && run && !isActive(run);
  const draft = useMemo(() => (plan && canRevise ? new Draft(run, plan) : undefined), [plan, canRevise]);

  if (watch.error.value) return <EmptyState title="This run cannot be shown">{watch.error.value}</EmptyState>;
  const instance = watch.instance.value;
  if (!run || !instance) return <EmptyState busy title="Loading the run" />;
  // They have a notice of their own.
  const shortages = instance.replan?.ledger?.shortages.map(({ description }) => description) ?? [];

  return (
    <div class="run">
      <RunHeader watched={run} instance={instance} plan={plan} />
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
        <>
          <Breaches instance={instance} schedule={plan.schedule} isWall={isWall} />
          {!isWall && <Warnings warnings={run.warnings.filter((warning) => !shortages.includes(warning))} />}
          <div class="figures">
            <Figures plan={plan} />
            {!isWall &&
              (plan.schedule.stopReason === StopReason.ACCEPTED ? (
                <AcceptedCard />
              ) : (
                <SearchCard watch={watch} />
              ))}
          </div>
          <PlanView plan={plan} draft={draft} isWall={isWall} />
        </>
      ) : (
        <NoPlan run={run} />
      )}
    </div>
  );
}

function AcceptedCard() {
  return (
    <section class="card accepted" aria-label="Search">
      <h2>Stored as offered</h2>
      <p>This is the very plan that was accepted. No search has changed it; Replan starts one.</p>
    </section>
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
