"""The colours, cell styles and number formats of our workbooks."""

import math
from typing import Any

NAVY, ORANGE, GREY, TEAL = "#1F3864", "#C55A11", "#7F7F7F", "#2E9C8F"
ANY_SIZE = "[=0]0;[<0.01]0.00E+00;#,##0.000"
ANY_AMOUNT = "[>=1000]#,##0;[>=0.01]0.000;General"
AMOUNT_TICKS = "[>=1000]#,##0;General"
STYLES: dict[str, dict[str, Any]] = {
    "plain": {},
    "title": {"bold": True, "font_size": 16, "font_color": NAVY},
    "section": {"bold": True, "font_size": 12, "font_color": NAVY},
    "remark": {"italic": True, "font_color": "#595959"},
    "wrapped": {"text_wrap": True, "valign": "top"},
    "right": {"align": "right"},
    "left": {"align": "left"},
    "total": {"bold": True, "top": 1},
    "alarm": {"bold": True, "font_color": "#C00000", "valign": "top"},
    "indented": {"text_wrap": True, "valign": "top", "align": "left", "indent": 1},
    "figure": {"valign": "top", "align": "right"},
    "top": {"valign": "top"},
    "header": {
        "bold": True,
        "font_color": "white",
        "bg_color": NAVY,
        "text_wrap": True,
        "align": "center",
        "valign": "vcenter",
    },
    "input": {
        "font_color": "#0000FF",
        "bg_color": "#FFF2CC",
        "border": 1,
        "border_color": "#BFBFBF",
        "align": "right",
    },
    "result": {"bold": True, "bg_color": "#DDEBF7"},
    "result figure": {"bold": True, "bg_color": "#DDEBF7", "align": "right"},
    "band": {"bold": True, "font_color": NAVY, "bottom": 1, "bottom_color": NAVY},
    "band figure": {"font_color": NAVY, "bottom": 1, "bottom_color": NAVY, "align": "right"},
    "wording": {"align": "right", "valign": "top", "text_wrap": True},
    "text input": {"font_color": "#0000FF", "bg_color": "#FFF2CC", "align": "left"},
}


def amount_format(typical: float) -> str:
    """With enough decimals for a ``typical`` amount."""
    if typical >= 1000:
        return "#,##0"
    return "#,##0." + "0" * (
        2 if typical >= 0.5 else 2 - math.floor(math.log10(max(typical, 1e-25)))
    )


def dash_for_nil(number_format: str) -> str:
    return f'{number_format};-{number_format};"–"'
