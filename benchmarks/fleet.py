"""The cost of a fleet against its size, and beside a discrete-event simulation of it."""

import spacerisk
from benchmarks.common import Row, best_seconds
from spacerisk.examples import FOLDER
from tools.validation.fleet import service_pair
from tools.validation.fleet_simulation import simulate

TITLE = "Fleets"
_TRIALS = 20


def measure() -> list[Row]:
    return [_whole_run(), *(_service(count) for count in (100, 10_000))]


def _whole_run() -> Row:
    def seconds(count: int) -> float:
        values = {"fleet.satellites": count, "fleet.spares": count // 25, "advice": False}
        model = spacerisk.load(FOLDER / "constellation" / "model.yaml", values)
        return best_seconds(lambda: spacerisk.assess(model), repeats=2)

    few_s, many_s = seconds(100), seconds(10_000)
    measured = f"{many_s:.1f} s: {many_s / few_s:.2f} of the time for 100"
    return Row("The constellation example with 10,000 satellites", measured, "1.1 at most", many_s <= 1.1 * few_s)


def _service(count: int) -> Row:
    model, scenario = service_pair((count, count // 25, count, 15.0, 1.5, 5.0, 20.0, 0.5, 0.25))
    ours_s = best_seconds(lambda: spacerisk.assess(model))
    simulated_s = best_seconds(lambda: simulate(scenario, _TRIALS), repeats=1)
    measured = f"{1e3 * ours_s:.0f} ms: {ours_s / simulated_s:.2g} of the time of simulating it {_TRIALS} times"
    return Row(f"Launches and availability of {count:,} satellites over 20 years", measured)
