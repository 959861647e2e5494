"""The default fit on three questions of the EVA 2023 challenge, whose truths are published."""

import math

import pandas as pd

import cotail
from tests.studies.running import command_line, publish, table

_MEDIAN = -math.log(math.log(2))  # of the Gumbel margins


def answers(folder):
    """Each question, our result, the truth, and the answers of the first two teams."""
    sites = pd.read_csv(folder / "coputopia.csv")[["Y1", "Y2", "Y3"]]
    third_turned = sites.assign(Y3=-sites["Y3"])
    one_site = pd.read_csv(folder / "amaurot.csv")["Y"]
    return {
        "P(Y1, Y2 and Y3 all pass 6)": (
            cotail.fit_joint_tail(sites).probability(cotail.AllExceed([6, 6, 6])),
            *(5.38e-5, "3.36e-05, 3.13e-05"),
        ),
        "P(Y1 and Y2 pass 7, and Y3 is below its median)": (
            cotail.fit_joint_tail(third_turned).probability(cotail.AllExceed([7, 7, -_MEDIAN])),
            *(2.98e-5, "2.76e-05, 2.29e-05"),
        ),
        "The level passed once in 60,000": (
            cotail.fit_joint_tail(one_site).curve().quantile(1 / 60_000),
            *(196.6, ""),
        ),
    }


def page(folder):
    rows = []
    for question, (found, truth, teams) in answers(folder).items():
        interval = found.confidence_interval()
        bounds = f"{interval.low:.3g} to {interval.high:.3g}"
        rows.append([question, f"{truth:.4g}", f"{found.estimate:.3g}", bounds, teams])
    return f"""# The EVA 2023 challenge

Written by `python -m tests.studies.eva2023 FOLDER`. The data were **simulated** by Rohrbeck,
Simpson and Tawn (CC BY 4.0). The truths are from Pawley's thesis, and the teams' answers from their
own repositories. Cotail uses its defaults and no covariate, and was not tuned on these data.

{table(["Question", "Truth", "Cotail", "95% interval", "First and second teams"], rows)}
"""


if __name__ == "__main__":
    with command_line(__doc__, runs=1, folder="with coputopia.csv and amaurot.csv") as (_, options):
        publish(options.out / "simulations.md", page(options.folder))
