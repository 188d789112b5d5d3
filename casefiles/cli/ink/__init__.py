"""`kaippada ink`: pen input. Each command is a module here and one line below."""

import typer

app = typer.Typer(help="Recognise, read and convert pen input.", no_args_is_help=True)
