"""What the routes of one running workbench share."""

import threading
from pathlib import Path
from typing import Annotated

from fastapi import Depends, Request

from casefiles.lab import Lab
from casefiles.pad.pad import Pad
from casefiles.workbench.darkroom import Darkroom
from casefiles.workbench.jobs import Jobs
from casefiles.workbench.tray import Tray


class Bench:
    def __init__(self, lab: Lab, words: Path | None = None) -> None:
        self.lab = lab
        self.pad = Pad(lab.folder, words)
        self.tray = Tray(lab)
        self.jobs = Jobs()
        self.darkroom = Darkroom(self.tray.read)
        # Plotting and typesetting keep settings for the whole process, so they take turns.
        self.printing = threading.Lock()

    def close(self) -> None:
        self.jobs.stop_all()
        self.darkroom.close()
        self.tray.close()


async def _bench_of(request: Request) -> Bench:
    return request.app.state.bench


TheBench = Annotated[Bench, Depends(_bench_of)]
