"""`kaippada ink`: pen input. Each command is a module here and one line below."""

import typer

from casefiles.cli.ink_commands.convert import convert
from casefiles.cli.ink_commands.evaluate import evaluate
from casefiles.cli.ink_commands.orders import orders
from casefiles.cli.ink_commands.predict import predict
from casefiles.cli.ink_commands.read import read
from casefiles.cli.ink_commands.recognize import recognize
from casefiles.cli.ink_commands.segment import segment
from casefiles.cli.ink_commands.spot import spot
from casefiles.cli.ink_commands.train import train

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
