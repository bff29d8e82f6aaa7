// Mouse, touch and keyboard control of the Gantt chart.
import type { Bar } from "../../data/plan";
import type { GanttChart } from "./chart";
import { type Target, targetAt } from "./targets";

export interface Hover {
  target: Target;
  x: number;
  y: number;
}

interface Handlers {
  onHover(hover?: Hover): void;
  onClick(target?: Target): void;
  /** The operation that a press here would pick up, if any. Elsewhere a press pans. */
  draggable(target: Target | undefined, event: PointerEvent): Bar | undefined;
  onDragStart(bar: Bar, press: PointerEvent): void;
  onDrag(event: PointerEvent): void;
  onDragEnd(isDropped: boolean): void;
}

export const ZOOM_STEP = 1.6;
const PAN_PIXELS = 120;
const DRAG_PIXELS = { mouse: 4, touch: 10 };

/** Listens until the signal aborts. */
export function listenForGestures(chart: GanttChart, handlers: Handlers, signal: AbortSignal): void {
  const on: Listen = (type, handle) =>
    chart.scroller.addEventListener(type, handle, { signal, passive: false });
  listenToPointers(chart, handlers, on, signal);

  on("wheel", (event) => {
    handlers.onHover();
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
  };
  on("keydown", (event) => {
    const action = keys[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  });
}

type Listen = <Type extends keyof HTMLElementEventMap>(
  type: Type,
  handle: (event: HTMLElementEventMap[Type]) => void,
) => void;

function listenToPointers(chart: GanttChart, handlers: Handlers, on: Listen, signal: AbortSignal): void {
  const pressed = new Map<number, PointerEvent>();
  let held: { bar: Bar; press: PointerEvent; isDragged: boolean } | undefined;
  let travelled = 0;

  const under = ({ clientX, clientY }: PointerEvent) =>
    targetAt(chart.frame(), ...chart.pointOf(clientX, clientY));
  const hasMoved = ({ pointerType }: PointerEvent) =>
    travelled > DRAG_PIXELS[pointerType === "mouse" ? "mouse" : "touch"];
  const letGo = (isDropped: boolean) => {
    if (held?.isDragged) handlers.onDragEnd(isDropped);
    held = undefined;
  };

  on("pointerdown", (event) => {
    // A press on the scroller itself is on its scroll bar.
    if (event.button !== 0 || event.target === chart.scroller) return;
    letGo(false);
    const bar = pressed.size ? undefined : handlers.draggable(under(event), event);
    held = bar && { bar, press: event, isDragged: false };
    travelled = pressed.size ? Infinity : 0;
    pressed.set(event.pointerId, event);
    chart.scroller.setPointerCapture(event.pointerId);
  });

  on("pointermove", (event) => {
    const { clientX: x, clientY: y } = event;
    const before = pressed.get(event.pointerId);
    if (!before) {
      const target = under(event);
      return handlers.onHover(target && { target, x, y });
    }
    pressed.set(event.pointerId, event);
    travelled += Math.hypot(x - before.clientX, y - before.clientY);
    if (hasMoved(event)) handlers.onHover();
    const other = [...pressed.values()].find(({ pointerId }) => pointerId !== event.pointerId);
    if (other) {
      const gapTo = ({ clientX, clientY }: PointerEvent) =>
        Math.hypot(clientX - other.clientX, clientY - other.clientY) || 1;
      chart.zoom(gapTo(event) / gapTo(before), other.clientX);
    } else if (!held) {
      chart.pan(before.clientX - x, before.clientY - y);
    } else if (hasMoved(event)) {
      if (!held.isDragged) handlers.onDragStart(held.bar, held.press);
      held.isDragged = true;
      handlers.onDrag(event);
    }
  });

  on("pointerup", (event) => {
    letGo(true);
    if (pressed.delete(event.pointerId) && !hasMoved(event)) handlers.onClick(under(event));
  });
  on("pointercancel", (event) => {
    letGo(false);
    pressed.delete(event.pointerId);
  });
  on("pointerleave", () => handlers.onHover());
  // Otherwise the browser takes a finger that moves up or down for scrolling.
  on("touchmove", (event) => held && event.preventDefault());

  const putBack = (event: KeyboardEvent) => {
    if (event.key !== "Escape" || !held?.isDragged) return;
    letGo(false);
    pressed.clear();
  };
  addEventListener("keydown", putBack, { signal });
}
