"""A score against the response time, with the settings that no other beats in both."""

import numpy as np
import pandas as pd
from matplotlib.lines import Line2D

from harlab.plots.paper.page import GREY, SMALL, Page, PaperFigure, legend_below, looks, panels_of, wrapped

MOST_NAMED = 8  # points of a front whose settings are spelt out


def pareto_front(points: pd.DataFrame) -> pd.DataFrame:
    """The rows that no other beats in both `time` (less) and `merit` (more), the quickest first."""
    rising = points.sort_values(["time", "merit"], ascending=[True, False], kind="stable")
    return rising[rising.merit > rising.merit.cummax().shift(fill_value=-np.inf)]


def tradeoff(table: pd.DataFrame, x_title: str, y_title: str, doubtful: str, page: Page) -> PaperFigure:
    """Columns: panel, series, setting, time, score, merit and eligible. `doubtful` says why a point is not eligible."""
    styles, panels = looks(table.series), list(table.groupby("panel", sort=False))
    fronts = {name: pareto_front(points[points.eligible]) for name, points in panels}
    named = [setting for front in fronts.values() for setting in dict.fromkeys(front.setting) if setting]
    numbers = (
        {setting: k + 1 for k, setting in enumerate(dict.fromkeys(named))}
        if len(set(named)) <= MOST_NAMED * len(panels)
        else {}
    )
    handles = {name: Line2D([], [], **style | {"linestyle": ""}) for name, style in styles.items()}
    if any(len(front) > 1 for front in fronts.values()):
        handles["Pareto front"] = Line2D([], [], color=GREY, linewidth=0.8)
    if not table.eligible.all():
        handles[doubtful] = Line2D([], [], color=GREY, marker="o", fillstyle="none", linestyle="")
    for setting, number in numbers.items():
        handles[wrapped(f"{number}: {setting}", page.signs() - 10)] = Line2D([], [], linestyle="")
    shape, (columns, legend_height) = page.arranged(len(panels)), page.legend_shape(list(handles))
    with page.figure(2.2 * shape[0] + legend_height) as drawing:
        for axes, (name, points) in zip(panels_of(drawing, shape, len(panels)), panels, strict=True):
            axes.step(fronts[name].time, fronts[name].score, where="post", color=GREY, linewidth=0.8)
            for (series, eligible), own in points.groupby(["series", "eligible"], sort=False):
                style = styles[str(series)] | {"linestyle": "", "fillstyle": "full" if eligible else "none"}
                axes.plot(own.time, own.score, markersize=4.5, markeredgewidth=0.7, **style)
            for point in fronts[name].to_dict("records"):
                text, place = str(numbers.get(point["setting"], "")), (point["time"], point["score"])
                axes.annotate(text, place, (-3, 2), textcoords="offset points", ha="right", size=SMALL)
            axes.set(title=str(name), xlabel=x_title, ylabel=y_title)
            axes.margins(0.09)
            axes.grid()
        legend_below(drawing, handles, columns)
    return drawing
