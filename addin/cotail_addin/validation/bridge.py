"""The optional bridge to R. Data cross as a matrix named ``x``, never as text inside a call."""

import json
import os
import re
import shutil
import warnings
from pathlib import Path
from typing import Any, Protocol

import numpy as np

from cotail import CotailError
from cotail.toolkit import Array, floats

HOW_TO_GET_R = (
    "Install R and its evd package (on Debian: r-base-dev and r-cran-evd; elsewhere "
    'install.packages("evd")). Then, in the Cotail folder, pip install ".[r]" for R up to 4.4, or '
    '".[r45]" for R 4.5 and later.'
)


class RUnavailableError(CotailError):
    pass


class RError(Exception):
    """R ran the call and raised an error."""


class Evaluator(Protocol):
    versions: str

    def __call__(self, code: str, x: Array | None = None) -> Array:
        """The value of an R expression, as a flat array of numbers."""


class LiveR:
    def __init__(self) -> None:
        if not (shutil.which("R") or os.environ.get("R_HOME") or os.name == "nt"):
            raise RUnavailableError(f"R was not found. {HOW_TO_GET_R}")
        try:
            with warnings.catch_warnings(action="ignore"):  # about environment variables R sets
                from rpy2 import rinterface

                rinterface.initr()
            self._r: Any = rinterface
            self.versions = str(
                rinterface.evalr(
                    'paste0("R ", getRversion(), ", evd ", packageDescription("evd")$Version)'
                )[0]
            )
            rinterface.evalr("suppressMessages(library(evd)); pdf(NULL)")
        except Exception as error:  # a mismatched rpy2 fails in many ways
            reason = " ".join(str(error).split())[:120]
            raise RUnavailableError(f"R could not be used ({reason}). {HOW_TO_GET_R}") from None

    def __call__(self, code: str, x: Array | None = None) -> Array:
        if x is not None:
            self._r.globalenv["x"] = self._r.FloatSexpVector(x.ravel(order="F").tolist())
            self._r.evalr(f"x <- matrix(x, nrow = {len(x)})")
        result = self._r.evalr(
            f"tryCatch(suppressWarnings(as.numeric(local({{ {code} }}))), error = conditionMessage)"
        )
        if isinstance(result, self._r.StrSexpVector):
            raise RError(" ".join(str(result[0]).split()))
        return floats(list(result))


class FrozenR:
    """R's answers from a file, for where R is missing. Given ``live``, it records them instead."""

    def __init__(self, path: Path, live: Evaluator | None = None) -> None:
        self._path, self._live = path, live
        stored = {} if live else json.loads(path.read_text(encoding="utf-8"))
        self.versions: str = live.versions if live else stored.pop("versions")
        self._answers: dict[str, Any] = stored

    def __call__(self, code: str, x: Array | None = None) -> Array:
        # Starting values come from a fit, and their last digit may differ between machines.
        key = re.sub(r"start = list\(.*?\)", "start", code)
        if x is not None:
            key += f" # x: {len(x)} rows, sum {np.abs(x).sum():.7g}"
        if self._live is not None:
            try:
                self._answers[key] = self._live(code, x).tolist()
            except RError as error:
                self._answers[key] = str(error)
        if isinstance(answer := self._answers[key], str):
            raise RError(answer)
        return floats(answer)

    def save(self) -> None:
        entries = [("versions", self.versions), *sorted(self._answers.items())]
        lines = ",\n".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in entries)
        self._path.write_text(f"{{\n{lines}\n}}\n", encoding="utf-8")
