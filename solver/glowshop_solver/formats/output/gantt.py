"""The Gantt chart as a picture: its frame, axes and title."""

import html
import io
import logging
import re
import threading
import warnings
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from glowshop_solver.formats.output.lanes import Lanes
from glowshop_solver.formats.output.lettering import installed_fonts, text_width
from glowshop_solver.formats.output.marks import GRID, INK, MUTED, Marks
from glowshop_solver.formats.output.short_names import cut, told_apart
from glowshop_solver.formats.output.ticks import date_ticks
from glowshop_solver.formats.output.view import PlanView, number_text, printable

# Sizes are in inches, and fonts in points.
_WIDTH, _RIGHT_MARGIN, _FOOT = 14.0, 0.4, 0.62
_LANE_HEIGHT, _ALL_LANES_HEIGHT, _LANES_WITH_NAMES = 0.44, 22.0, 170
_AXIS_SIZE = 9
_LONGEST_NAME = 36
# The chart grows by up to this share to show a deadline after the end.
_ROOM_FOR_DEADLINES = 0.1
_TOOLTIP_LINK = re.compile(r'<a xlink:href="#tip(\d+)"[^>]*>')

# Matplotlib's settings are global, and its fonts are not safe across threads.
_drawing = threading.Lock()
# A viewer draws an SVG's text in its own fonts, so only a PNG depends on those installed here.
warnings.filterwarnings("ignore", "Glyph .* missing from", UserWarning)
# A font with no bold face is drawn in its regular one, which is not worth a warning.
logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)


def to_png(plan: PlanView) -> bytes:
    return _render(_Chart(plan), "png", with_title=True)


def to_svg(plan: PlanView, *, with_title: bool = True) -> str:
    """An <svg> element whose text stays text and whose bars have tooltips."""
    chart = _Chart(plan)
    svg = _render(chart, "svg", with_title).decode()
    # Matplotlib can give a bar a link but no tooltip, so links stand in for them until here.
    svg = _TOOLTIP_LINK.sub(
        lambda link: f"<g><title>{html.escape(chart.tooltips[int(link[1])])}</title>", svg
    )
    return svg[svg.index("<svg") :].replace("</a>", "</g>")


def _render(chart: "_Chart", kind: str, with_title: bool) -> bytes:
    file = io.BytesIO()
    with _drawing, matplotlib.rc_context():
        matplotlib.rcdefaults()
        settings: dict[Any, Any] = {
            "font.family": [*installed_fonts(), "sans-serif"],
            "font.sans-serif": ["Arial", "Helvetica", "DejaVu Sans"],
            "font.size": _AXIS_SIZE,
            "text.color": INK,
            "text.parse_math": False,  # Otherwise "$5 or $6" is typeset as a formula.
            "svg.fonttype": "none",
            "svg.hashsalt": "glowshop",
        }
        matplotlib.rcParams.update(settings)
        metadata = dict.fromkeys(("Date", "Creator", "Format", "Type")) if kind == "svg" else None
        chart.draw(with_title).savefig(file, format=kind, dpi=140, metadata=metadata)
    return file.getvalue()


class _Chart:
    def __init__(self, plan: PlanView) -> None:
        self._plan, self._lanes = plan, Lanes(plan)
        first = min((box.start for bar in self._lanes.bars for box in bar.boxes), default=0)
        # A plan that waits long for its due dates would otherwise be squeezed against the right edge.
        self._start = int(first) if plan.end > first > plan.end / 4 else 0
        reach = plan.end + _ROOM_FOR_DEADLINES * (plan.end - self._start)
        self._end = max([plan.end, *(time for time, _ in self._lanes.deadlines() if time <= reach)])
        self._names = told_apart([printable(name) for name, _ in self._lanes.names], _LONGEST_NAME)
        self._left = 0.4 + max(text_width(name, _AXIS_SIZE) for name in self._names)
        self.tooltips: list[str] = []

    def draw(self, with_title: bool) -> Figure:
        lanes_height = min(_LANE_HEIGHT * self._lanes.height, _ALL_LANES_HEIGHT)
        height = lanes_height + _FOOT + (1.05 if with_title else 0.4)
        figure = Figure(figsize=(_WIDTH, height))
        width = _WIDTH - self._left - _RIGHT_MARGIN
        axes = figure.add_axes((self._left / _WIDTH, _FOOT / height, width / _WIDTH, lanes_height / height))
        self._draw_axes(axes)
        inches = width / (self._end - self._start), lanes_height / self._lanes.height
        marks = Marks(self._plan, self._lanes, axes, inches)
        self.tooltips = marks.tooltips
        if marks.legend:
            axes.legend(
                handles=marks.legend,
                loc="lower right",
                bbox_to_anchor=(1, 1),
                ncols=len(marks.legend),
                frameon=False,
                borderaxespad=0.2,
                handlelength=1.2,
            )
        if with_title:
            left = self._left / _WIDTH
            figure.text(left, 1 - 0.38 / height, cut(printable(self._plan.name), 70), size=14, weight="bold")
            figure.text(left, 1 - 0.63 / height, self._subtitle(), color=MUTED)
        return figure

    def _subtitle(self) -> str:
        plan = self._plan
        parts = [
            f"Cost {number_text(plan.schedule.objective)}",
            f"ends at {plan.moment_text(plan.schedule.makespan)}",
        ]
        if plan.is_dated:
            parts[-1] += f" ({plan.zone.key})"
        if plan.outcomes.late:
            parts.append(f"{len(plan.outcomes.late):,} of {len(plan.jobs):,} jobs late")
        if plan.outcomes.short:
            parts.append(f"{len(plan.outcomes.short):,} short")
        return "  ·  ".join(parts)

    def _draw_axes(self, axes: Axes) -> None:
        plan = self._plan
        if plan.is_dated:
            ticks = date_ticks(plan, self._start, self._end, most=14)
            axes.set_xticks(list(ticks), list(ticks.values()))
        else:
            axes.xaxis.set_major_locator(MaxNLocator(14, steps=[1, 2, 5, 10], integer=True))
            axes.xaxis.set_major_formatter(
                FuncFormatter(lambda time, _: number_text(plan.amount(round(time))))
            )
            axes.set_xlabel(plan.with_unit("Time"), color=MUTED)
        named = range(0, len(self._names), -(-len(self._names) // _LANES_WITH_NAMES))
        axes.set_yticks([self._lanes.names[lane][1] for lane in named], [self._names[lane] for lane in named])
        axes.set_xlim(self._start, self._end)
        axes.set_ylim(self._lanes.height, 0)
        axes.tick_params(length=0, pad=7, labelcolor=INK)
        axes.tick_params(axis="x", labelcolor=MUTED)
        axes.grid(axis="x", color=GRID, linewidth=0.7)
        axes.set_axisbelow(True)
        axes.spines[["top", "right", "left"]].set_visible(False)
        axes.spines["bottom"].set_color(GRID)
