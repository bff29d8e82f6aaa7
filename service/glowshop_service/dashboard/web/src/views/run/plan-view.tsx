// The chart, the tables and the planner's desk, which share a trace, a search and a draft.
import { useSignal } from "@preact/signals";
import type { VNode } from "preact";
import { useEffect, useMemo } from "preact/hooks";
import { Gantt, type Trace } from "../../charts/gantt/gantt";
import type { Target } from "../../charts/gantt/targets";
import type { Plan } from "../../data/plan";
import type { Draft } from "../../revising/draft";
import { pin } from "../../revising/drop";
import { type Desk, DeskContext } from "../revising/desk";
import { DowntimeDialog } from "../revising/downtime-dialog";
import { DraftBar } from "../revising/draft-bar";
import { Details } from "../tables/details";
import { Selection } from "./selection";
import { Shortages } from "./shortages";

export function PlanView({ plan, draft, isWall }: { plan: Plan; draft?: Draft; isWall: boolean }) {
  const trace = useSignal<Trace | undefined>(undefined);
  const search = useSignal("");
  const dialog = useSignal<VNode | undefined>(undefined);
  const sketch = draft?.sketch.value;
  const desk = useMemo((): Desk | undefined => {
    if (!draft || !sketch) return undefined;
    return {
      plan,
      draft,
      sketch,
      open: (next) => (dialog.value = next),
      close: () => (dialog.value = undefined),
    };
  }, [draft, sketch]);

  useEffect(() => {
    const endTrace = ({ key }: KeyboardEvent) => {
      if (key === "Escape") trace.value = undefined;
    };
    addEventListener("keydown", endTrace, { capture: true });
    return () => removeEventListener("keydown", endTrace, { capture: true });
  }, []);

  function onClick(target?: Target): void {
    if (desk && target?.kind === "name") desk.open(<DowntimeDialog row={target.row} />);
    else if (desk && target?.kind === "outage")
      desk.open(<DowntimeDialog row={target.row} old={target.span} />);
    else toggleTrace(target);
  }

  function toggleTrace(target?: Target): void {
    const step = target?.kind === "bar" ? target.bar.placed : undefined;
    const job = target?.kind === "due" ? target.job.job.id : step?.job;
    const isTraced =
      job === trace.value?.job &&
      step?.operation === trace.value?.operation &&
      (step?.part ?? 0) === (trace.value?.part ?? 0);
    trace.value =
      job === undefined || isTraced ? undefined : { job, operation: step?.operation, part: step?.part };
  }

  return (
    <DeskContext.Provider value={desk}>
      <Shortages plan={plan} />
      <Gantt
        plan={plan}
        isWall={isWall}
        search={search}
        trace={trace.value}
        sketch={desk?.sketch}
        onClick={onClick}
        onDrop={(drop) => draft && pin(draft, drop)}
      />
      {!isWall && <Details plan={plan} search={search} trace={trace} />}
      <div class="dock">
        <Selection plan={plan} trace={trace} />
        {desk && <DraftBar />}
      </div>
      {desk && dialog.value}
    </DeskContext.Provider>
  );
}
