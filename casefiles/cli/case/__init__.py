"""The case commands, in the order of a case's life."""

import typer

from casefiles.cli.case import concluding, examining, keeping, marking, showing

app = typer.Typer(help="Keep a case: exhibits, examinations, opinion, report.")

app.command()(keeping.new)
app.command()(keeping.add)
app.command()(marking.mark)
app.command()(examining.examine)
app.command()(examining.group)
app.command()(concluding.conclude)
app.command()(concluding.opinion)
app.command()(concluding.review)
app.command()(examining.report)
app.command()(examining.export)
app.command("list")(showing.list_cases)
app.command()(showing.show)
app.command()(keeping.edit)
app.command()(marking.correct)
app.command()(marking.unmark)
app.command()(keeping.withdraw)
