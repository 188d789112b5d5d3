"""`kaippada ink recognize`."""

from casefiles.cli import options
from casefiles.cli.ink_commands import choices
from casefiles.cli.output import finish, print_json, print_text, say
from casefiles.cli.symbols import candidates_json, candidates_text


def recognize(
    paths: options.Paths,
    script: choices.Script = None,
    model: choices.Model = None,
    top: options.Top = 5,
    as_json: options.Json = False,
) -> None:
    """Name the symbol in each sample, or say that it is none that the model knows."""
    from casefiles.ink_files.samples import chosen_recogniser, ink_files

    recogniser = chosen_recogniser(script, model)
    failures = 0
    for file in ink_files(paths):
        if file.problem:
            failures += 1
            say(f"Error: {file.problem}")
            if as_json:
                record = {"file": file.name, "status": "error", "reason": file.problem}
                print_json({**record, "candidates": []})
            continue
        for warning in file.warnings:
            say(f"Warning: {warning}")
        for number, answer in enumerate(recogniser.recognize(file.samples, top), 1):
            if as_json:
                print_json(
                    {
                        "file": file.name,
                        "sample": number,
                        "status": "ok",
                        "known": answer.label is not None,
                        **({"reason": answer.rejection} if answer.rejection else {}),
                        "candidates": candidates_json(answer.candidates),
                        **({"details": dict(answer.details)} if answer.details else {}),
                    }
                )
                continue
            listed = candidates_text(answer.candidates)
            if answer.rejection:
                listed = answer.rejection + (listed and f" Nearest: {listed}")
            details = "".join(f"   [{key}: {value}]" for key, value in answer.details.items())
            print_text(f"{file.name}, sample {number}:  {listed}{details}")
    finish(failures)
