"""What the quick first pass of a large search loses, on real English and Arabic writers.

python -m benchmarks.shortlist

No public set is large enough to need the shortlist, so it is forced on, and made so short that it
keeps a share of the writers like that in a large lab.
"""

import numpy as np

from benchmarks.pages import described, page_paths
from forensic.methods.protocol import Known
from forensic.methods.vlad_hinge import WhitenedScorer
from forensic.page import Entry


def collection(side: str) -> tuple[list[Entry], list[str]]:
    found = described(page_paths("english", side) + page_paths("arabic", side))
    return list(found.values()), [f"{path.parts[-4]} {path.parent.name}" for path in found]


def main() -> None:
    known, (questioned, writers) = Known.of(*collection("known")), collection("questioned")
    truth = np.array([known.writers.index(writer) for writer in writers])
    exact = WhitenedScorer(known).scores(questioned).argmax(axis=1)
    print(f"{len(known.writers)} writers, {len(truth)} pages")
    print(f"Exact: top-1 {np.mean(exact == truth):.1%}")
    for length in (200, 20, 3):
        scores = WhitenedScorer(known, shortlist=length, most_exact=0).scores(questioned)
        best, kept = scores.argmax(axis=1), scores[np.arange(len(truth)), truth] >= -1
        print(
            f"Shortlist of {length}: top-1 {np.mean(best == truth):.1%}, the same first writer "
            f"{np.mean(best == exact):.1%}, true writer kept {kept.mean():.1%}"
        )


if __name__ == "__main__":
    main()
