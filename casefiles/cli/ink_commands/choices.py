"""Options that the ink commands share."""

from pathlib import Path
from typing import Annotated

import typer

Script = Annotated[
    str | None,
    typer.Option("--script", metavar="S", help="A shipped model: malayalam, grantha or ethiopic."),
]
Model = Annotated[
    Path | None, typer.Option("--model", metavar="FILE", help="A model from `ink train`.")
]
Method = Annotated[
    str,
    typer.Option(
        "--method",
        metavar="M",
        help="auto, or a published recogniser such as direction-dtw. A wrong name lists them all.",
    ),
]
Settings = Annotated[
    Path | None,
    typer.Option("--settings", metavar="FILE", help="TOML settings for a published recogniser."),
]
