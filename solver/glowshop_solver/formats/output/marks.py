"""Draws the lanes' contents: a colour for each job, and a few marks."""

from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from glowshop_solver.formats.output.lanes import Bar, Box, Lanes
from glowshop_solver.formats.output.lettering import text_width
from glowshop_solver.formats.output.view import LABEL_HEADERS, PlanView, printable
from glowshop_solver.stopping import end_if_stopped

INK, MUTED, GRID = "#1d2b3a", "#64748b", "#e2e7ed"
_CLOSED, _SETUP, _LATE, _CAPACITY, _IN_USE = "#eceff3", "#64748b", "#c62f2f", "#cfe0f3", "#3f78b5"
_STOP_COLOURS = {"Leave": "#e6dff3", "Maintenance": "#f7ebc6", "Breakdown": "#f6d5d5"}
# Light enough for dark labels, and free of the red that marks lateness.
_JOB_COLOURS = [
    "#8fb8e6", "#f5c076", "#8fd0a6", "#c3a6e1", "#7fd0d6", "#e9dd7f",
    "#e8afce", "#b7d483", "#a9b0ee", "#d6b598", "#b4dff5", "#b5c4b1",
    "#f3a982", "#6cc0b0", "#e3cdf5", "#cdbd5e", "#c9eecb", "#d792c4",
    "#fbe3b6", "#74b6d4",
]  # fmt: skip
_SMALL_LABEL_SIZE, _LABEL_SIZE = 6, 7.5  # points
_LEAST_LABEL_ROOM = 0.11  # inches
_MOST_VECTOR_BARS = 6000
# More lines than this would hide the bars.
_MOST_OVERLAPS = 100


class Marks:
    def __init__(self, plan: PlanView, lanes: Lanes, axes: Axes, inches: tuple[float, float]) -> None:
        """The inches are those of one time unit and of one plain lane."""
        self._plan, self._lanes, self._axes, self._inches = plan, lanes, axes, inches
        self._colours = {job: _JOB_COLOURS[index % len(_JOB_COLOURS)] for index, job in enumerate(plan.jobs)}
        self.tooltips: list[str] = []
        self.legend: list[Artist] = []

        setups = [box for bar in lanes.bars if bar.task.is_setup for box in bar.boxes]
        work = [bar for bar in lanes.bars if not bar.task.is_setup]
        self._fill("Setup", setups, _SETUP)
        self._fill("Closed", lanes.closed, _CLOSED, zorder=0.2)
        for kind, colour in _STOP_COLOURS.items():
            self._fill(kind, lanes.stops[kind], colour, zorder=0.3)
        self._fill("Capacity", lanes.crew_capacities, _CAPACITY)
        self._fill("In use", lanes.crew_uses, _IN_USE)
        self._draw_work(work)
        self._fill("Past the job's due date", self._overdue(work), _LATE)
        self._draw_loads()
        self._draw_overlaps()
        self._draw_deadlines()
        if plan.now:
            self.legend.append(axes.axvline(plan.now, color=INK, linewidth=1.1, linestyle="--", label="Now"))
        if lanes.machines_height < lanes.height:
            axes.axhline(lanes.machines_height, color=MUTED, linewidth=0.7)

    def _draw(self, boxes: list[Box], **style: Any) -> None:
        """All at once, which is far quicker than one by one."""
        end_if_stopped()
        is_dense = len(boxes) > _MOST_VECTOR_BARS
        if is_dense:
            style |= {"linewidths": 0, "urls": None}
        corners = [
            [(start, top), (end, top), (end, bottom), (start, bottom)] for start, end, top, bottom in boxes
        ]
        self._axes.add_collection(PolyCollection(corners, rasterized=is_dense, **style), autolim=False)

    def _fill(self, meaning: str, boxes: list[Box], colour: str, **style: Any) -> None:
        if boxes:
            self._draw(boxes, facecolors=colour, linewidths=0, **style)
            self.legend.append(Patch(color=colour, label=meaning))

    def _draw_work(self, bars: list[Bar]) -> None:
        for bar in bars:
            self.tooltips += [self._tooltip(bar)] * len(bar.boxes)
            self._label(bar)
        self._draw(
            [box for bar in bars for box in bar.boxes],
            facecolors=[self._colours[bar.task.entry.job] for bar in bars for _ in bar.boxes],
            edgecolors="white",
            linewidths=0.6 if len(self.tooltips) < 500 else 0.2,
            urls=[f"#tip{number}" for number in range(len(self.tooltips))],
        )

    def _overdue(self, bars: list[Bar]) -> list[Box]:
        return [
            box._replace(start=max(box.start, job.due), top=box.bottom - 0.15 * (box.bottom - box.top))
            for bar in bars
            if (job := self._plan.jobs[bar.task.entry.job]).HasField("due")
            for box in bar.boxes
            if box.end > job.due
        ]

    def _draw_loads(self) -> None:
        if loads := self._lanes.loads:
            self._draw(loads, facecolors="none", edgecolors=INK, linewidths=0.8 if len(loads) < 100 else 0.3)
            self.legend.append(Patch(facecolor="none", edgecolor=INK, label="Oven load"))

    def _draw_overlaps(self) -> None:
        overlaps = self._lanes.overlaps()
        if 0 < len(overlaps) <= _MOST_OVERLAPS:
            lines = [
                [(later.start, first.bottom), (later.start, later.top)]
                if first.top < later.top
                else [(later.start, first.top), (later.start, later.bottom)]
                for first, later in overlaps
            ]
            style: dict[str, Any] = {"color": INK, "linewidth": 0.8, "linestyle": ":"}
            self._axes.add_collection(LineCollection(lines, **style), autolim=False)
            self.legend.append(Line2D([], [], label="First transfer batch", **style))

    def _draw_deadlines(self) -> None:
        left, right = self._axes.get_xlim()
        if shown := [(time, place) for time, place in self._lanes.deadlines() if left <= time <= right]:
            leads = [[(place.end, place.top), (time, place.top)] for time, place in shown]
            self._axes.add_collection(LineCollection(leads, color=_LATE, linewidth=0.5), autolim=False)
            times, tops = [time for time, _ in shown], [place.top for _, place in shown]
            has_promises = any(job.HasField("promised") for job in self._plan.jobs.values())
            meaning = "Deadline or promise" if has_promises else "Deadline"
            self.legend += self._axes.plot(
                times, tops, "v", color=_LATE, markersize=5, label=meaning, clip_on=False
            )

    def _tooltip(self, bar: Bar) -> str:
        plan, entry = self._plan, bar.task.entry
        lines = [
            f"{entry.job}, operation {plan.step_text(entry)}, on {entry.machine}",
            " to ".join(map(plan.moment_text, (entry.start, entry.end))),
        ]
        if entry.job in plan.routings:
            lines.append(f"Routing: {plan.routings[entry.job]}")
        if entry.resources:
            lines.append(f"With {', '.join(entry.resources)}")
        labels = zip(LABEL_HEADERS, plan.labels_of(entry), strict=True)
        lines += [f"{header}: {text}" for header, text in labels if text]
        return "\n".join(map(printable, lines))

    def _label(self, bar: Bar) -> None:
        box, entry = max(bar.boxes, key=lambda box: box.end - box.start), bar.task.entry
        room = (box.end - box.start) * self._inches[0] - 0.03
        if min(room, (box.bottom - box.top) * self._inches[1]) < _LEAST_LABEL_ROOM:
            return
        step, product = f"{entry.job} · {self._plan.step_text(entry)}", self._plan.labels_of(entry)[0]
        texts = [f"{step} · {product}"] * bool(product) + [step, entry.job]
        for text, size in [*((text, _LABEL_SIZE) for text in texts), (entry.job, _SMALL_LABEL_SIZE)]:
            if text_width(text, size) <= room:
                centre = (box.start + box.end) / 2
                self._axes.text(
                    centre, box.middle, printable(text), size=size, ha="center", va="center_baseline"
                )
                return
