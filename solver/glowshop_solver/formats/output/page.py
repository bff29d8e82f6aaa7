"""The report: one HTML file that runs no script and loads nothing."""

from datetime import date

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from glowshop_solver.formats.output import listings, supplies, work_lists
from glowshop_solver.formats.output.gantt import to_svg
from glowshop_solver.formats.output.listings import Value
from glowshop_solver.formats.output.shares import Share
from glowshop_solver.formats.output.view import PlanView, date_text, printable
from glowshop_solver.stopping import end_if_stopped


def to_html(plan: PlanView) -> bytes:
    environment = Environment(
        loader=PackageLoader(__package__, "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["shown"] = _shown
    environment.tests["share"] = lambda value: isinstance(value, Share)
    page = environment.get_template("report.html").render(
        plan=plan,
        figures=listings.figures(plan),
        details=listings.details(plan),
        chart=Markup(to_svg(plan, with_title=False)),
        alerts=[listings.breaches(plan), supplies.shortages(plan)],
        tables=[
            listings.moves(plan),
            listings.jobs(plan),
            supplies.pegging(plan),
            supplies.trips(plan),
            listings.machines(plan),
            listings.reported_times(plan),
            listings.resources(plan),
            listings.downtimes(plan),
        ],
        lists={
            "Dispatch lists": [listing for listing in work_lists.dispatch_lists(plan) if listing.rows],
            "Work lists": work_lists.work_lists(plan),
        },
    )
    return page.encode()


def _shown(value: Value) -> str:
    end_if_stopped()
    if isinstance(value, Share):
        return str(value)
    if isinstance(value, date):
        return date_text(value)
    if isinstance(value, int | float):
        return f"{value:,}" if isinstance(value, int) else f"{value:,.2f}"
    return printable(value or "")
