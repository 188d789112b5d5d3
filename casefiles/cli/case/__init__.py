"""The case commands, in the order of a case's life."""

import typer

from casefiles.cli.case import examining, keeping

app = typer.Typer(help="Keep a case: exhibits, examinations, opinion, report.")

app.command()(keeping.new)
app.command()(keeping.add)
app.command()(examining.examine)
app.command()(keeping.opinion)
app.command()(examining.report)
app.command()(examining.export)
app.command("list")(examining.list_cases)
app.command()(examining.show)
app.command()(keeping.edit)
app.command()(keeping.withdraw)
