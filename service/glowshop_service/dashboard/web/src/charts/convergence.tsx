import { useEffect, useRef } from "preact/hooks";
import uPlot from "uplot";

import { formatSeconds } from "../format";
import { fontOf, type Theme, theme } from "./theme";

/** Seconds of search, and the best cost by then. */
export type CurvePoint = readonly [seconds: number, cost: number];

// British English would write a million as "1m", which reads as a minute.
const compact = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 4 });

/** Never so narrow that the axis would repeat a label, or that a trifling gain would look large. */
function costRange(best: number, worst: number): uPlot.Range.MinMax {
  const margin = Math.max((worst - best) * 0.15, worst * 0.01) || 1;
  return [Math.max(best - margin, 0), worst + margin];
}

function optionsFor(colors: Theme): uPlot.Options {
  const axis = { stroke: colors.muted, font: fontOf(colors, 11), ticks: { show: false } };
  return {
    width: 0,
    height: 0,
    padding: [8, 16, 0, 0],
    legend: { show: false },
    cursor: { show: false },
    scales: {
      x: { time: false, range: (_, __, last) => [0, last || 1] },
      y: { range: (_, best, worst) => costRange(best, worst) },
    },
    axes: [
      {
        ...axis,
        size: 22 * colors.scale,
        space: 80 * colors.scale,
        incrs: [0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 1800, 3600, 14400],
        grid: { show: false },
        values: (_, splits) => splits.map(formatSeconds),
      },
      {
        ...axis,
        size: 50 * colors.scale,
        space: 22 * colors.scale,
        grid: { stroke: colors.line, width: 1 },
        values: (_, splits) => splits.map((cost) => compact.format(cost)),
      },
    ],
    series: [
      {},
      {
        stroke: colors.accent,
        fill: colors.accentSoft,
        width: 2,
        points: { show: false },
        paths: uPlot.paths.stepped?.({ align: 1 }),
      },
    ],
  };
}

/** The best cost against the time searched. */
export function Convergence({ curve }: { curve: CurvePoint[] }) {
  const host = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot | null>(null);
  const colors = theme.value;

  useEffect(() => {
    if (!host.current) return;
    const created = new uPlot(optionsFor(colors), [[], []], host.current);
    const observer = new ResizeObserver(([entry]) => entry && created.setSize(entry.contentRect));
    observer.observe(host.current);
    plot.current = created;
    return () => {
      observer.disconnect();
      created.destroy();
    };
  }, [colors]);

  useEffect(() => {
    plot.current?.setData([curve.map(([seconds]) => seconds), curve.map(([, cost]) => cost)]);
  }, [curve, colors]);

  return <div ref={host} class="convergence" role="img" aria-label="Convergence curve" />;
}
