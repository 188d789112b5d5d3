"""The default ink recogniser beside DTW 1-NN, in CPU time: python -m benchmarks.ink_speed"""

from functools import partial

from benchmarks.timing import cpu_seconds
from recognition.ink.auto.shipped import shipped_path, shipped_recogniser
from recognition.ink.recognisers import train_recogniser
from recognition.ink.recognisers.protocol import Recogniser
from recognition.ink.sample import Ink
from recognition.ink.settings import InkSettings
from recognition.scripts.inventory import SCRIPTS
from training.open_ink import omniglot


def milliseconds(recogniser: Recogniser, samples: list[Ink]) -> tuple[float, float]:
    """For a symbol in a batch, and for one alone."""
    recogniser.recognize(samples[:1])
    batch = cpu_seconds(lambda: recogniser.recognize(samples))
    alone = cpu_seconds(lambda: [recogniser.recognize([sample]) for sample in samples])
    return 1000 * batch / len(samples), 1000 * alone / len(samples)


def main() -> None:
    for script in SCRIPTS:
        letters, default = omniglot(script), shipped_recogniser(script)
        baseline = train_recogniser(letters, "direction-dtw", InkSettings(neighbours=1))
        ours, theirs = milliseconds(default, letters), milliseconds(baseline, letters[::6])
        teaching = cpu_seconds(partial(default.taught, letters))
        print(
            f"{script} ({shipped_path(script).stat().st_size / 1e6:.1f} MB): {ours[0]:.2f} ms in a "
            f"batch, {ours[1]:.2f} alone; DTW 1-NN on {len(letters)} templates {theirs[0]:.1f} and "
            f"{theirs[1]:.1f}, {theirs[0] / ours[0]:.1f} and {theirs[1] / ours[1]:.1f} times as "
            f"long; adding them as own samples {teaching:.1f} s"
        )


if __name__ == "__main__":
    main()
