"""Arguments that several groups of functions take."""

from typing import Annotated

from cotail.toolkit import Array
from cotail_addin.cells import arguments as read
from cotail_addin.functions.declaration import Reader
from cotail_addin.functions.sharing import Dataset, dataset

Lines = Annotated[
    Dataset, Reader(dataset, "The claims: a row per claim, a column per line of business.")
]
Pairs = Annotated[Dataset, Reader(dataset, "Two columns, a row per claim.")]
Maxima = Annotated[Dataset, Reader(dataset, "Two columns of maxima, a row per period.")]
Show = Annotated[str, Reader(read.word, "The figure to return; the first is the default:")]
Level = Annotated[float, Reader(read.level, "The confidence level of intervals.")]
Seed = Annotated[int, Reader(read.seed, "The same seed always gives the same result.")]
K = Annotated[
    float | None,
    Reader(
        read.number, "How many of the largest claims to use. Omitted, it is chosen from the data."
    ),
]
Ks = Annotated[
    tuple[float, ...] | None,
    Reader(
        read.number_list,
        "How many of the largest claims fit each tail: one number, or one per column. Omitted, it "
        "is chosen from the data.",
    ),
]
TailKs = Annotated[
    tuple[float, ...] | None,
    Reader(
        read.number_list,
        "Selects the paper's estimator, with each tail fitted to this many of the largest claims: "
        "one number, or one per column.",
    ),
]
Weights = Annotated[
    tuple[float, ...] | None,
    Reader(
        read.number_list, "The share of each column that counts toward the loss. Default: all 1."
    ),
]
Retentions = Annotated[
    Array, Reader(read.numbers, "The retention, in the claims' units; a range gives a range.")
]
Retention = Annotated[float, Reader(read.number, "The retention, in the claims' units.")]
TailMargins = Annotated[
    str,
    Reader(
        read.word,
        "auto is the fitted law. gpd, moment or hill (safe only for pure Pareto claims) selects "
        "the paper's estimator with those tails, and giving k or ke selects it with gpd.",
    ),
]
Norm = Annotated[float, Reader(read.norm, "The Lp norm: a number of at least 1, or max.")]
TailMethod = Annotated[
    str,
    Reader(
        read.word,
        "law is the fitted law, and paper is Drees and de Haan's estimator. auto is the law unless "
        "k, ke or margins is given and the paper's theory holds. Show method for which answered.",
    ),
]
