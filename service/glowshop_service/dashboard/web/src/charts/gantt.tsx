import { useSignal } from "@preact/signals";
import { useEffect, useLayoutEffect, useRef } from "preact/hooks";
import type { Plan } from "../data/plan";
import { formatCount } from "../format";
import { GanttChart, type Target } from "./gantt-chart";
import { type Hover, listenForGestures, ZOOM_STEP } from "./gantt-gestures";
import { GanttTooltip, outcomeOf } from "./gantt-tooltip";
import { theme } from "./theme";

/** The job to trace. One picked outside the chart is also brought into view. */
export interface Trace {
  jobId: string;
  reveal: boolean;
}

interface Props {
  plan: Plan;
  isWall: boolean;
  trace?: Trace;
  onTrace(trace?: Trace): void;
  onMachine?(machine: string): void;
}

const NOW_REFRESH_MILLISECONDS = 30_000;

export function Gantt(props: Props) {
  const { plan, isWall, trace, onTrace } = props;
  const scroller = useRef<HTMLDivElement>(null);
  const content = useRef<HTMLDivElement>(null);
  const chart = useRef<GanttChart | null>(null);
  const hover = useSignal<Hover | undefined>(undefined);
  const wantsMoves = useSignal(!isWall);
  const colors = theme.value;

  const traced = trace && plan.jobs.get(trace.jobId);
  const showMoves = wantsMoves.value && plan.moved.length > 0;
  const scene = { plan, traced, showMoves, isWall };
  const latest = useRef({ props, scene });
  latest.current = { props, scene };

  useLayoutEffect(() => {
    if (!scroller.current || !content.current) return;
    const created = new GanttChart(scroller.current, content.current, scene, colors);
    const aborter = new AbortController();
    const onClick = (target?: Target) => {
      const { onMachine, onTrace } = latest.current.props;
      if (target?.kind === "machine") return onMachine?.(target.row.machine);
      const job = target?.kind === "bar" ? target.bar.job : target?.kind === "due" ? target.job : undefined;
      onTrace(job && job !== latest.current.scene.traced ? { jobId: job.job.id, reveal: false } : undefined);
    };
    listenForGestures(created, { onClick, onHover: (next) => (hover.value = next) }, aborter.signal);
    const timer = setInterval(() => created.show(latest.current.scene), NOW_REFRESH_MILLISECONDS);
    chart.current = created;
    return () => {
      clearInterval(timer);
      aborter.abort();
      created.destroy();
    };
  }, [colors]);

  useLayoutEffect(() => chart.current?.show(scene), [plan, traced, showMoves]);

  useEffect(() => {
    const first = traced?.bars[0];
    if (!trace?.reveal || !traced || !first) return;
    const { completion } = traced.result;
    const due = Math.max(0, traced.job.due ?? completion);
    chart.current?.reveal(Math.min(first.placed.start, due), Math.max(completion, due), first.row);
    scroller.current?.parentElement?.scrollIntoView({ block: "nearest", behavior: "smooth" });
  }, [trace]);

  return (
    <section class="card gantt" aria-label="Gantt chart" style={{ "--rows": plan.rows.length }}>
      <header>
        <h2>Schedule</h2>
        {traced ? (
          <button type="button" class="chip" title="Stop tracing" onClick={() => onTrace()}>
            <strong>{traced.job.id}</strong>
            {formatCount(traced.bars.length, "operation")}
            {traced.hasDue && `, ${outcomeOf(traced, plan.clock)}`} ✕
          </button>
        ) : (
          <Legend plan={plan} showMoves={showMoves} />
        )}
        <div class="tools">
          {plan.moved.length > 0 && (
            <label class="check">
              <input type="checkbox" checked={showMoves} onChange={() => (wantsMoves.value = !showMoves)} />
              Show what moved
            </label>
          )}
          <div class="joined" title="Drag to pan. Pinch, or hold Ctrl and scroll, to zoom.">
            <button type="button" aria-label="Zoom out" onClick={() => chart.current?.zoom(1 / ZOOM_STEP)}>
              −
            </button>
            <button type="button" aria-label="Zoom in" onClick={() => chart.current?.zoom(ZOOM_STEP)}>
              +
            </button>
            <button type="button" onClick={() => chart.current?.fit()}>
              Fit
            </button>
          </div>
        </div>
      </header>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it zooms and pans by keyboard */}
      <div ref={scroller} class="gantt-window" tabIndex={0} data-target={hover.value?.target.kind}>
        <div ref={content} />
      </div>
      {hover.value && <GanttTooltip hover={hover.value} clock={plan.clock} />}
    </section>
  );
}

function Legend({ plan, showMoves }: { plan: Plan; showMoves: boolean }) {
  const jobs = [...plan.jobs.values()];
  const entries: [kind: string, label: string, shown: boolean][] = [
    ["moved", "Moved", showMoves],
    ["former", "Was here", showMoves],
    ["work", "Work", !showMoves],
    ["late", "Past due", !showMoves && jobs.some(({ lateBy }) => lateBy)],
    ["setup", "Setup", plan.schedule.machines.some(({ setups }) => setups)],
    ["closed", "Closed", plan.rows.some(({ closed }) => closed.length)],
    ["down", "Down", plan.rows.some(({ outages }) => outages.length)],
    ["due", "Due", jobs.some(({ hasDue }) => hasDue)],
  ];
  return (
    <ul class="legend">
      {entries
        .filter(([, , shown]) => shown)
        .map(([kind, label]) => (
          <li key={kind}>
            <i class={`swatch ${kind}`} />
            {label}
          </li>
        ))}
    </ul>
  );
}
