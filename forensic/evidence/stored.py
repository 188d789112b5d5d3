"""What the file of every kind of calibration holds."""

from collections.abc import Mapping
from dataclasses import dataclass

from recognition.modelfile import ModelFile


@dataclass(frozen=True, eq=False)
class StoredCalibration:
    file: ModelFile

    def to_bytes(self) -> bytes:
        return self.file.to_bytes()

    @property
    def id(self) -> str:
        return self.file.id

    @property
    def model_id(self) -> str:
        return str(self.file.settings["model_id"])

    @property
    def writers(self) -> tuple[str, ...]:
        return tuple(self.file.settings["writers"])

    @property
    def hashes(self) -> Mapping[str, str]:
        """The writer of each file of the population, by its hash."""
        return self.file.settings["hashes"]
