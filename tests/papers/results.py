"""The trials that the `papers` program printed, and statistics over them."""

import json
import math
import statistics
from collections import defaultdict
from collections.abc import Callable, Iterable
from pathlib import Path

Values = dict[str, float]
Statistic = Callable[[list[float]], float]


def mean(values: list[float]) -> float:
    return statistics.fmean(values) if values else math.nan


def median(values: list[float]) -> float:
    return statistics.median(values) if values else math.nan


def deviation(values: list[float]) -> float:
    return statistics.stdev(values) if len(values) > 1 else math.nan


class Trials(list[Values]):
    """Of one method. A trial that gave no answer is empty."""

    def of(self, name: str, statistic: Statistic = mean) -> float:
        return statistic([trial[name] for trial in self if name in trial])

    def answered(self) -> int:
        return sum(1 for trial in self if trial)


class Results:
    def __init__(self, files: Iterable[Path]) -> None:
        self._trials: dict[tuple[str, str], list[tuple[Values, Values]]] = defaultdict(list)
        for file in files:
            for line in file.read_text().splitlines():
                trial = json.loads(line)
                key = trial["experiment"], trial["method"]
                self._trials[key].append((trial["setting"], trial["values"]))

    def trials(self, experiment: str, method: str, **setting: float) -> Trials:
        return Trials(
            values
            for own, values in self._trials[experiment, method]
            if all(math.isclose(own[name], value) for name, value in setting.items())
        )

    def levels(self, experiment: str, name: str, **setting: float) -> list[float]:
        """The values that an experiment gives one of its settings."""
        return sorted({
            own[name]
            for own, _ in self._trials[experiment, "paper"]
            if all(math.isclose(own[other], value) for other, value in setting.items())
        })
