"""Native charts, in the house style."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from cotail_addin.reports.book import Sheet
from cotail_addin.reports.styles import GREY, NAVY


@dataclass(frozen=True)
class Series:
    name: str | list[str | int]  # text of ours, or the sheet, row and column of a cell
    x: str
    y: str
    color: str = NAVY
    look: str = "solid"  # or "dash", or "points"; among columns, "line"


def with_interval(
    name: str | list[str | int], x: str, estimate: str, lower: str, upper: str
) -> list[Series]:
    bounds = [
        Series(label, x, y, GREY, "dash") for label, y in (("Lower", lower), ("Upper", upper))
    ]
    return [Series(name, x, estimate), *bounds]


def add_chart(
    sheet: Sheet,
    row: int,
    column: int,
    title: str,
    series: Sequence[Series],
    x: dict[str, Any],
    y: dict[str, Any],
    *,
    size: tuple[int, int] = (560, 340),
    columns: bool = False,
    legend: str = "bottom",
) -> None:
    kind = {"type": "column"} if columns else {"type": "scatter", "subtype": "straight"}
    chart = sheet.book.raw.add_chart(kind)
    over = sheet.book.raw.add_chart({"type": "line"})
    for each in series:
        look: dict[str, Any] = {"line": {"color": each.color, "width": 2}}
        if columns and each.look != "line":
            look = {"fill": {"color": each.color}, "gap": 80}
        elif each.look == "dash":
            look["line"] |= {"width": 1.25, "dash_type": "dash"}
        elif each.look == "points":
            paint = {"color": each.color}
            look = {
                "line": {"none": True},
                "marker": {"type": "circle", "size": 5, "fill": paint, "border": paint},
            }
        (over if each.look == "line" else chart).add_series(
            {"name": each.name, "categories": "=" + each.x, "values": "=" + each.y, **look}
        )
    if over.series:
        chart.combine(over)
    axis = {
        "name_font": {"size": 10, "bold": False},
        "label_position": "low",
        "crossing": "min",
    }
    chart.set_title({"name": title, "name_font": {"size": 12, "color": NAVY}})
    chart.set_x_axis(axis | x)
    chart.set_y_axis(
        axis | {"major_gridlines": {"visible": True, "line": {"color": "#E3E3E3"}}} | y
    )
    chart.show_hidden_data()
    chart.set_legend({"position": legend})
    chart.set_size({"width": size[0], "height": size[1]})
    sheet.raw.insert_chart(row, column, chart, {"description": title})
