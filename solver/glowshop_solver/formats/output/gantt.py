"""The Gantt chart: a lane for each machine, and a colour for each job."""

import html
import io
import logging
import re
import threading
import unicodedata
import warnings
from bisect import bisect_right
from functools import cache
from typing import Any

import matplotlib
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MaxNLocator

from glowshop.v1.schedule_pb2 import ScheduledOperation
from glowshop_solver.formats.output.plan import Plan, number_text, printable
from glowshop_solver.formats.output.ticks import date_ticks
from glowshop_solver.report import closed_intervals

_INK, _MUTED, _GRID, _CLOSED, _SETUP, _LATE = "#1d2b3a", "#64748b", "#e2e7ed", "#eceff3", "#64748b", "#c62f2f"
# Light enough for dark labels, and free of the red that marks lateness.
_JOB_COLOURS = [
    "#8fb8e6", "#f5c076", "#8fd0a6", "#c3a6e1", "#7fd0d6", "#e9dd7f",
    "#e8afce", "#b7d483", "#a9b0ee", "#d6b598", "#b4dff5", "#b5c4b1",
    "#f3a982", "#6cc0b0", "#e3cdf5", "#cdbd5e", "#c9eecb", "#d792c4",
    "#fbe3b6", "#74b6d4",
]  # fmt: skip
_CJK_FONTS = [
    "Noto Sans CJK SC", "Noto Sans CJK JP", "Noto Sans SC", "Source Han Sans SC",
    "Microsoft YaHei", "PingFang SC", "Hiragino Sans GB", "WenQuanYi Micro Hei",
    "WenQuanYi Zen Hei", "SimHei", "Arial Unicode MS",
]  # fmt: skip
# Sizes are in inches, and fonts in points.
_WIDTH, _RIGHT_MARGIN, _FOOT = 14.0, 0.4, 0.62
_LANE_HEIGHT, _ALL_LANES_HEIGHT, _LANES_WITH_NAMES = 0.44, 22.0, 170
_SMALL_LABEL_SIZE, _LABEL_SIZE, _AXIS_SIZE = 6, 7.5, 9
_BAR = 0.34  # half a bar's height, in lanes
_MOST_VECTOR_BARS = 6000
_LONGEST_NAME = 28
_TOOLTIP_LINK = re.compile(r'<a xlink:href="#tip(\d+)"[^>]*>')

# Matplotlib's settings are global, and its fonts are not safe across threads.
_drawing = threading.Lock()
# A viewer draws an SVG's text in its own fonts, so only a PNG depends on those installed here.
warnings.filterwarnings("ignore", "Glyph .* missing from", UserWarning)
# A font with no bold face is drawn in its regular one, which is not worth a warning.
logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)


def to_png(plan: Plan) -> bytes:
    return _render(_Chart(plan), "png", with_title=True)


def to_svg(plan: Plan, *, with_title: bool = True) -> str:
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
            "font.family": [*_installed_fonts(), "sans-serif"],
            "font.sans-serif": ["Arial", "Helvetica", "DejaVu Sans"],
            "font.size": _AXIS_SIZE,
            "text.color": _INK,
            "text.parse_math": False,  # Otherwise "$5 or $6" is typeset as a formula.
            "svg.fonttype": "none",
            "svg.hashsalt": "glowshop",
        }
        matplotlib.rcParams.update(settings)
        metadata = dict.fromkeys(("Date", "Creator", "Format", "Type")) if kind == "svg" else None
        chart.draw(with_title).savefig(file, format=kind, dpi=140, metadata=metadata)
    return file.getvalue()


@cache
def _installed_fonts() -> list[str]:
    installed = set(font_manager.get_font_names())
    latin = [name for name in ("Arial", "Liberation Sans", "DejaVu Sans") if name in installed]
    return latin[:1] + [name for name in _CJK_FONTS if name in installed][:1]


class _Bars:
    """Rectangles that are drawn together, which is far quicker than one by one."""

    def __init__(self) -> None:
        self.corners: list[list[tuple[float, float]]] = []
        self.colours: list[str] = []

    def add(self, start: float, end: float, top: float, bottom: float, colour: str) -> None:
        self.corners.append([(start, top), (end, top), (end, bottom), (start, bottom)])
        self.colours.append(colour)

    def draw(self, axes: Axes, **style: Any) -> None:
        is_dense = len(self.corners) > _MOST_VECTOR_BARS
        if is_dense:
            style |= {"linewidths": 0, "urls": None}
        collection = PolyCollection(self.corners, facecolors=self.colours, rasterized=is_dense, **style)
        axes.add_collection(collection, autolim=False)


class _Chart:
    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._end = max([1, *(entry.end for entry in plan.schedule.operations)])
        first = min(
            (
                entry.setup_start if entry.setup_duration else entry.start
                for entry in plan.schedule.operations
            ),
            default=0,
        )
        # A plan that waits long for its due dates would otherwise be squeezed against the right edge.
        self._start = first if self._end > first > self._end / 4 else 0
        self._closed = closed_intervals(plan.instance, self._end)
        self._colours = {job: _JOB_COLOURS[index % len(_JOB_COLOURS)] for index, job in enumerate(plan.jobs)}
        self._names = [_shortened(machine, _LONGEST_NAME) for machine in plan.queues]
        self._lane_height = min(_LANE_HEIGHT, _ALL_LANES_HEIGHT / len(self._names))
        self._left = 0.4 + max(_text_width(name, _AXIS_SIZE) for name in self._names)
        self._inches_per_unit = (_WIDTH - self._left - _RIGHT_MARGIN) / (self._end - self._start)
        self.tooltips: list[str] = []

    def draw(self, with_title: bool) -> Figure:
        lanes_height = self._lane_height * len(self._names)
        height = lanes_height + _FOOT + (0.85 if with_title else 0.4)
        figure = Figure(figsize=(_WIDTH, height))
        width = _WIDTH - self._left - _RIGHT_MARGIN
        axes = figure.add_axes((self._left / _WIDTH, _FOOT / height, width / _WIDTH, lanes_height / height))
        self._draw_axes(axes)
        keys = self._draw_lanes(axes)
        if keys:
            axes.legend(
                handles=keys,
                loc="lower right",
                bbox_to_anchor=(1, 1),
                ncols=len(keys),
                frameon=False,
                borderaxespad=0.2,
                handlelength=1.2,
            )
        if with_title:
            left = self._left / _WIDTH
            figure.text(left, 1 - 0.38 / height, _shortened(self._plan.name, 70), size=14, weight="bold")
            figure.text(left, 1 - 0.63 / height, self._subtitle(), color=_MUTED)
        return figure

    def _subtitle(self) -> str:
        plan = self._plan
        parts = [
            f"Cost {number_text(plan.schedule.objective)}",
            f"ends at {plan.moment_text(plan.schedule.makespan)}",
        ]
        if plan.is_dated:
            parts[-1] += f" ({plan.zone.key})"
        if plan.late_jobs:
            parts.append(f"{len(plan.late_jobs):,} of {len(plan.jobs):,} jobs late")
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
            axes.set_xlabel(plan.with_unit("Time"), color=_MUTED)
        named = range(0, len(self._names), -(-len(self._names) // _LANES_WITH_NAMES))
        axes.set_yticks(named, [self._names[lane] for lane in named])
        axes.set_xlim(self._start, self._end)
        axes.set_ylim(len(self._names) - 0.5, -0.5)
        axes.tick_params(length=0, pad=7, labelcolor=_INK)
        axes.tick_params(axis="x", labelcolor=_MUTED)
        axes.grid(axis="x", color=_GRID, linewidth=0.7)
        axes.set_axisbelow(True)
        axes.spines[["top", "right", "left"]].set_visible(False)
        axes.spines["bottom"].set_color(_GRID)

    def _draw_lanes(self, axes: Axes) -> list[Patch]:
        """Draws the work, and returns the legend's entries."""
        closed, setups, work, late = _Bars(), _Bars(), _Bars(), _Bars()
        for lane, queue in enumerate(self._plan.queues.values()):
            for start, end in self._closed[lane]:
                closed.add(start, end, lane - 0.5, lane + 0.5, _CLOSED)
            for entry in queue:
                if entry.setup_duration:
                    for start, end in self._open_parts(lane, entry.setup_start, entry.start):
                        setups.add(start, end, lane - _BAR / 2, lane + _BAR / 2, _SETUP)
                job, parts = self._plan.jobs[entry.job], self._open_parts(lane, entry.start, entry.end)
                for start, end in parts:
                    work.add(start, end, lane - _BAR, lane + _BAR, self._colours[entry.job])
                    self.tooltips.append(self._tooltip(entry))
                    if job.HasField("due") and end > job.due:
                        late.add(max(start, job.due), end, lane + _BAR - 0.1, lane + _BAR, _LATE)
                self._label(axes, entry, lane, *max(parts, key=lambda part: part[1] - part[0]))
        closed.draw(axes, linewidths=0, zorder=0.2)
        setups.draw(axes, linewidths=0)
        links = [f"#tip{number}" for number in range(len(self.tooltips))]
        work.draw(axes, edgecolors="white", linewidths=0.6 if len(links) < 500 else 0.2, urls=links)
        late.draw(axes, linewidths=0)
        shown = (
            (setups, _SETUP, "Setup"),
            (closed, _CLOSED, "Closed"),
            (late, _LATE, "Past the job's due date"),
        )
        return [Patch(color=colour, label=label) for bars, colour, label in shown if bars.corners]

    def _open_parts(self, lane: int, start: int, end: int) -> list[tuple[int, int]]:
        """The stretches of work between the machine's closed hours."""
        closed, parts = self._closed[lane], []
        index = bisect_right(closed, start, key=lambda interval: interval[1])
        while index < len(closed) and closed[index][0] < end:
            if start < closed[index][0]:
                parts.append((start, closed[index][0]))
            start = closed[index][1]
            index += 1
        return [*parts, (start, end)] if start < end else parts or [(end, end)]

    def _tooltip(self, entry: ScheduledOperation) -> str:
        times = " to ".join(map(self._plan.moment_text, (entry.start, entry.end)))
        return printable(f"{entry.job}, operation {entry.operation}, on {entry.machine}") + f"\n{times}"

    def _label(self, axes: Axes, entry: ScheduledOperation, lane: int, start: int, end: int) -> None:
        room = (end - start) * self._inches_per_unit - 0.03
        if room < 0.1 or self._lane_height < 0.17:
            return
        full = f"{entry.job} · {entry.operation}"
        for text, size in (full, _LABEL_SIZE), (entry.job, _LABEL_SIZE), (entry.job, _SMALL_LABEL_SIZE):
            if _text_width(text, size) <= room:
                middle = (start + end) / 2
                axes.text(middle, lane, printable(text), size=size, ha="center", va="center_baseline")
                return


def _text_width(text: str, size: float) -> float:
    """A generous estimate in inches, since the viewer's font is not known."""
    ems = (1 if unicodedata.east_asian_width(c) in "WF" else 0.72 if c.isupper() else 0.61 for c in text)
    return sum(ems) * size / 72


def _shortened(text: str, length: int) -> str:
    return printable(text if len(text) <= length else text[: length - 1] + "…")
