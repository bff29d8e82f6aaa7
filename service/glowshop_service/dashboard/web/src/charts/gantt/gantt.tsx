import { effect, type Signal, signal, useSignal } from "@preact/signals";
import { useEffect, useMemo } from "preact/hooks";
import { type Kin, kinOf } from "../../data/pegging";
import { type Bar, barsOf, durationIn, type Plan, type PlannedJob, type StepId } from "../../data/plan";
import { presentOf } from "../../data/progress";
import type { Row } from "../../data/rows";
import { Search } from "../../data/search";
import type { Span } from "../../data/spans";
import type { Sketch } from "../../revising/sketch";
import { type Scene, sizeOf } from "./frame";
import { ZOOM_STEP } from "./gestures";
import { Legend } from "./legend";
import { foldsOf, TimeAxis } from "./time-axis";
import { DragGhost, HoverTooltip } from "./tooltip";
import { type Actions, useChart } from "./use-chart";

/** The job to trace, and its step that was clicked. One picked outside the chart is also brought into view. */
export interface Trace extends StepId {
  reveal?: boolean;
}

interface Props extends Actions {
  plan: Plan;
  isWall: boolean;
  search: Signal<string>;
  trace?: Trace;
  sketch?: Sketch;
}

const FOLD_KEY = "glowshop.fold";
const COMING_HOURS = 48;

const wantsFolds = signal(localStorage.getItem(FOLD_KEY) !== null);
effect(() => (wantsFolds.value ? localStorage.setItem(FOLD_KEY, "") : localStorage.removeItem(FOLD_KEY)));

const ROW_CHOICES: Record<string, (plan: Plan) => Row[]> = {
  All: ({ machines, resources }) => [...machines.values(), ...resources.values()],
  Machines: ({ machines }) => [...machines.values()],
  "People and tools": ({ resources }) => [...resources.values()],
};

export function Gantt({ plan, isWall, search, trace, sketch, ...actions }: Props) {
  const wantsMoves = useSignal(!isWall);
  const choice = useSignal(isWall ? "Machines" : "All");

  const rows = useMemo(() => ROW_CHOICES[choice.value]?.(plan) ?? [], [plan, choice.value]);
  const folds = useMemo(() => foldsOf(plan), [plan]);
  const axis = useMemo(() => new TimeAxis(wantsFolds.value ? folds : []), [folds, wantsFolds.value]);
  const found = useMemo(() => barsFound(plan, new Search(search.value, plan.instance)), [plan, search.value]);
  const showMoves = wantsMoves.value && plan.moved.length > 0;
  const scene = useMemo((): Scene => {
    const traced = trace && plan.jobs.get(trace.job);
    const selected = trace && barsOf(plan, trace)[0];
    const kin = traced && kinOf(traced);
    return { plan, rows, axis, traced, kin, selected, found, sketch, showMoves, isWall };
  }, [plan, rows, axis, trace, found, sketch, showMoves]);
  const { scroller, canvas, paper, chart, hover, ghost } = useChart(scene, actions);

  useEffect(() => {
    const { traced, kin, selected } = scene;
    const first = traced?.bars[0];
    if (!trace?.reveal || !traced || !kin || !first) return;
    const span = selected ? surroundingsOf(selected) : lifeOf(traced, kin);
    chart.current?.reveal(span, plan.machines.get((selected ?? first).placed.machine));
    scroller.current?.parentElement?.scrollIntoView({ block: "nearest", behavior: "smooth" });
  }, [trace]);

  function showComingDays(): void {
    const start = sketch?.now ?? presentOf(plan);
    const end = axis.timeAt(axis.positionOf(start) + COMING_HOURS * plan.clock.lengthUnit.units);
    chart.current?.reveal({ start, end });
  }

  const size = rows.reduce((sum, row) => sum + sizeOf(row), 0);
  return (
    <section class="card gantt" aria-label="Gantt chart" style={{ "--rows": size }}>
      <header>
        <input
          type="search"
          placeholder="Find an order"
          aria-label="Find"
          value={search.value}
          onInput={(event) => (search.value = event.currentTarget.value)}
        />
        {plan.resources.size > 0 && (
          <select
            aria-label="Rows"
            value={choice.value}
            onChange={(event) => (choice.value = event.currentTarget.value)}
          >
            {Object.keys(ROW_CHOICES).map((name) => (
              <option key={name}>{name}</option>
            ))}
          </select>
        )}
        <div class="tools">
          {plan.moved.length > 0 && <Toggle label="Show what moved" isOn={wantsMoves} />}
          {folds.length > 0 && <Toggle label="Fold closed hours" isOn={wantsFolds} />}
          <div class="joined" title="Pinch, or hold Ctrl and scroll, to zoom. Hold Shift and drag to pan.">
            <button type="button" aria-label="Zoom out" onClick={() => chart.current?.zoom(1 / ZOOM_STEP)}>
              −
            </button>
            <button type="button" aria-label="Zoom in" onClick={() => chart.current?.zoom(ZOOM_STEP)}>
              +
            </button>
            {plan.clock.zone && (
              <button type="button" onClick={showComingDays}>
                Now
              </button>
            )}
            <button type="button" onClick={() => chart.current?.fit()}>
              Fit
            </button>
          </div>
        </div>
      </header>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it zooms and pans by keyboard */}
      <div ref={scroller} class="gantt-window" tabIndex={0}>
        <div>
          <canvas ref={canvas} />
        </div>
      </div>
      <div ref={paper} class="paper" />
      <Legend scene={scene} />
      <HoverTooltip hover={hover} plan={plan} />
      <DragGhost ghost={ghost} clock={plan.clock} />
    </section>
  );
}

/** From the first work on an order or its kin to the last, with the order's own dates. */
function lifeOf({ job, result: { completion } }: PlannedJob, { jobs }: Kin): Span {
  const due = Math.max(0, job.due ?? completion);
  const span = { start: due, end: Math.max(due, job.promised ?? 0) };
  for (const { placed } of [...jobs].flatMap(({ bars }) => bars))
    [span.start, span.end] = [Math.min(span.start, placed.start), Math.max(span.end, placed.end)];
  return span;
}

function surroundingsOf({ placed: { start, end }, mode, parts }: Bar): Span {
  const margin = mode ? 2 * durationIn(mode, parts) : 0;
  return { start: start - margin, end: end + margin };
}

function barsFound({ jobs }: Plan, search: Search): Set<Bar> | undefined {
  if (search.isEmpty) return undefined;
  return new Set([...jobs.values()].flatMap(({ bars }) => bars.filter((bar) => search.findsBar(bar))));
}

function Toggle({ label, isOn }: { label: string; isOn: Signal<boolean> }) {
  return (
    <label class="check">
      <input type="checkbox" checked={isOn.value} onChange={() => (isOn.value = !isOn.value)} />
      {label}
    </label>
  );
}
