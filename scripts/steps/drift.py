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


def main() -> None:
    rows = read_rows("data/trajectory.dat")
    places = [(row["trueX"], row["trueY"], row["trueZ"]) for row in rows]
    distance = 0.0
    points = []
    for row, place, before in zip(rows, places, places[:1] + places):
        distance += math.dist(before, place)
        if not math.isnan(row["translation"]):
            points.append((distance, row["translation"]))

    # The least-squares line through the origin.
    squares = sum(way * way for way, _ in points)
    products = sum(way * error for way, error in points)
    figures = {"percent": 100 * products / squares if squares > 0 else None}
    Path("figures/drift.json").write_text(json.dumps(figures))
    Path("data/drift.dat").write_text("# distance error\n" + "".join(
        f"{way} {error}\n" for way, error in points))


main()
