// The chart on paper: the times in view, with every row, in light colours, a page at a time.
import type { Row } from "../../data/rows";
import { readTheme } from "../theme";
import { axisHeightOf, Frame, heightOf } from "./frame";
import { paint } from "./paint";

const PAGE = { width: 1040, rowsHeight: 480, rowHeight: 18, pixelRatio: 2.5 };

export function paintPages(paper: HTMLElement, { scene, viewport }: Frame): void {
  const theme = { ...readTheme(paper), scale: 1 };
  const { width, rowHeight } = PAGE;
  const pages: Row[][] = [];
  for (const row of scene.rows) {
    const last = pages.at(-1);
    if (last && heightOf([...last, row], rowHeight) <= PAGE.rowsHeight) last.push(row);
    else pages.push([row]);
  }
  const canvases = pages.map((rows) => {
    const canvas = document.createElement("canvas");
    const height = axisHeightOf(theme) + heightOf(rows, rowHeight);
    const page = { ...viewport, width, height, rowHeight, scrolled: 0 };
    paint(canvas, new Frame({ ...scene, rows }, page, theme), PAGE.pixelRatio);
    return canvas;
  });
  paper.replaceChildren(...canvases);
}
