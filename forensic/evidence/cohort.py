"""The score that is calibrated: likeness beyond what the nearest reference writers show."""

from dataclasses import dataclass

import numpy as np

from forensic.methods.auto.population import Population
from recognition.arrays import Array


@dataclass(frozen=True, eq=False)
class Cohort:
    population: Population
    members: Array

    @classmethod
    def of(cls, writers: Array) -> "Cohort":
        population = Population.of(writers)
        return cls(population, population.whitened(writers))

    def scores(self, vectors: Array) -> Array:
        """Each row against each. A common style resembles many, so likeness to it counts less."""
        whitened = self.population.whitened(vectors)
        nearest = max(3, len(self.members) // 10)
        commonness = np.sort(whitened @ self.members.T, axis=1)[:, -nearest:].mean(axis=1)
        return (whitened @ whitened.T - commonness[:, None] - commonness).astype(float)
