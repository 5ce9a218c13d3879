"""An example evaluation step: translation error against distance travelled.

    vslameval evaluate LOG --align origin --steps scripts/steps

It starts in a folder that holds the files named by drift.step.xml. What it
writes to figures/drift.json appears in summary.json under steps.drift.
"""

import json
import math
from pathlib import Path


def read_rows(path: str) -> list[dict[str, float]]:
    """The last comment line of a data file names its columns."""
    lines = Path(path).read_text(encoding="utf-8").splitlines()
    names = [line for line in lines if line.startswith("#")][-1].split()[1:]
    return [dict(zip(names, map(float, line.split())))
            for line in lines if not line.startswith("#")]


def errors_by_distance(
        rows: list[dict[str, float]]) -> list[tuple[float, float]]:
    """Each tracked frame's true path length so far, and its error."""
    distance = 0.0
    previous = None
    points = []
    for row in rows:
        position = (row["trueX"], row["trueY"], row["trueZ"])
        if previous is not None:
            distance += math.dist(previous, position)
        previous = position

        is_tracked = not math.isnan(row["translation"])
        if is_tracked:
            points.append((distance, row["translation"]))
    return points


def main() -> None:
    points = errors_by_distance(read_rows("data/trajectory.dat"))

    # The drift is the slope of the least-squares line through the origin.
    squares = sum(distance * distance for distance, _ in points)
    products = sum(distance * error for distance, error in points)
    metrics = {"percent": 100 * products / squares if squares > 0 else None}
    Path("figures/drift.json").write_text(json.dumps(metrics))

    lines = [f"{distance} {error}\n" for distance, error in points]
    Path("data/drift.dat").write_text("# distance error\n" + "".join(lines))


main()
