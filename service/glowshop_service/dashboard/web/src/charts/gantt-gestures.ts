// Mouse, touch and keyboard control of the Gantt chart.
import type { GanttChart, Target } from "./gantt-chart";

export interface Hover {
  target: Target;
  x: number;
  y: number;
}

interface Handlers {
  onHover(hover?: Hover): void;
  onClick(target?: Target): void;
}

export const ZOOM_STEP = 1.6;
const PAN_PIXELS = 120;
const DRAG_PIXELS = 4;

/** Listens until the signal aborts. */
export function listenForGestures(
  chart: GanttChart,
  { onHover, onClick }: Handlers,
  signal: AbortSignal,
): void {
  const { scroller } = chart;
  const pressed = new Map<number, PointerEvent>();
  let travelled = 0;

  const on = <K extends keyof HTMLElementEventMap>(
    type: K,
    handle: (event: HTMLElementEventMap[K]) => void,
  ) => scroller.addEventListener(type, handle, { signal, passive: false });

  on("pointerdown", (event) => {
    // A press on the scroller itself is on its scroll bar.
    if (event.button !== 0 || event.target === scroller) return;
    travelled = pressed.size ? Infinity : 0;
    pressed.set(event.pointerId, event);
    scroller.setPointerCapture(event.pointerId);
  });

  on("pointermove", (event) => {
    const { clientX: x, clientY: y } = event;
    const before = pressed.get(event.pointerId);
    if (!before) {
      const target = chart.targetAt(x, y);
      return onHover(target && { target, x, y });
    }
    pressed.set(event.pointerId, event);
    travelled += Math.hypot(x - before.clientX, y - before.clientY);
    const other = [...pressed.values()].find(({ pointerId }) => pointerId !== event.pointerId);
    if (other) {
      const gapTo = ({ clientX, clientY }: PointerEvent) =>
        Math.hypot(clientX - other.clientX, clientY - other.clientY) || 1;
      chart.zoom(gapTo(event) / gapTo(before), other.clientX);
    } else {
      chart.pan(before.clientX - x, before.clientY - y);
    }
    if (travelled > DRAG_PIXELS) onHover();
  });

  on("pointerup", (event) => {
    if (pressed.delete(event.pointerId) && travelled <= DRAG_PIXELS) {
      onClick(chart.targetAt(event.clientX, event.clientY));
    }
  });
  on("pointercancel", (event) => pressed.delete(event.pointerId));
  on("pointerleave", () => onHover());

  on("wheel", (event) => {
    onHover();
    // Touchpads report a pinch as Ctrl and the wheel. The wheel alone is left to scroll the rows.
    if (event.ctrlKey || event.metaKey) {
      chart.zoom(Math.exp(-Math.max(-40, Math.min(event.deltaY, 40)) / 120), event.clientX);
    } else if (event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY)) {
      chart.pan(event.deltaX || event.deltaY);
    } else {
      return;
    }
    event.preventDefault();
  });

  const keys: Record<string, () => void> = {
    "+": () => chart.zoom(ZOOM_STEP),
    "=": () => chart.zoom(ZOOM_STEP),
    "-": () => chart.zoom(1 / ZOOM_STEP),
    "0": () => chart.fit(),
    ArrowLeft: () => chart.pan(-PAN_PIXELS),
    ArrowRight: () => chart.pan(PAN_PIXELS),
    Escape: () => onClick(),
  };
  on("keydown", (event) => {
    const action = keys[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  });
}
