"""`kaippada ink`: pen input. Each command is a function in a module here, and one line below."""

import typer

from casefiles.cli.ink_commands.datasets import convert, evaluate, orders, train
from casefiles.cli.ink_commands.reading import predict, read, recognize, segment, spot

app = typer.Typer(help="Recognise, read and convert pen input.", no_args_is_help=True)
app.command()(recognize)
app.command()(read)
app.command()(train)
app.command()(evaluate)
app.command()(segment)
app.command()(predict)
app.command()(spot)
app.command()(orders)
app.command()(convert)
