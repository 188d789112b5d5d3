"""What the routes of one running workbench share."""

import threading
from pathlib import Path
from typing import Annotated

from fastapi import Depends, Request

from casefiles.lab import Lab
from casefiles.pad.pad import Pad
from casefiles.workbench.jobs import Jobs
from casefiles.workbench.renderer import Renderer
from casefiles.workbench.uploads import Uploads


class Bench:
    def __init__(self, lab: Lab, words: Path | None = None) -> None:
        self.lab = lab
        self.pad = Pad(lab.folder, words)
        self.uploads = Uploads(lab)
        self.jobs = Jobs()
        self.renderer = Renderer(self.uploads.read)
        # Plotting and typesetting keep settings for the whole process, so they take turns.
        self.printing = threading.Lock()

    def close(self) -> None:
        self.jobs.stop_all()
        self.renderer.close()
        self.uploads.close()


async def _bench_of(request: Request) -> Bench:
    return request.app.state.bench


TheBench = Annotated[Bench, Depends(_bench_of)]
