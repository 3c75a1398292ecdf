"""The proven gap of `auto` under tight limits, on seeded studies of four benchmark materials each.

Each study is solved without limits, and then with 5 % less mass or 15 % less contraction than that design uses.
"""

import argparse
import random
import statistics
from dataclasses import replace

from insulation import SteppedCooling, System, optimize
from materials import benchmark_names, get_material


def tight_system(number: int) -> System:
    chance = random.Random(number)
    loaded = number % 4 < 2
    system = System(
        hot_temperature=300.0,
        cold_temperature=4.2,
        length=1.0,
        materials=tuple(map(get_material, chance.sample(list(benchmark_names()), 4))),
        cooling=SteppedCooling(300.0),
        min_thickness=1e-3,
        max_intercepts=chance.choice([2, 3, 5, 8, 10]),
        load=250e3 if loaded else None,
        area=None if loaded else 1e-4,
    )
    free = optimize(system).best
    assert free is not None and free.mass is not None and free.contraction is not None
    if number % 2:
        return replace(system, max_contraction=0.85 * free.contraction)
    return replace(system, max_mass=0.95 * free.mass)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--studies", type=int, default=24)
    gaps = []
    for number in range(parser.parse_args().studies):
        system = tight_system(number)
        outcome = optimize(system)
        verdict = outcome.blocked_by
        if outcome.best is not None and outcome.lower_bound is not None:
            gaps.append(100 * (outcome.best.power / outcome.lower_bound - 1))
            verdict = f"{outcome.best.power:.5g} W, gap {gaps[-1]:.3f} %"
        print(f"{number}: {system.max_intercepts} intercepts, {verdict}", flush=True)
    print(f"{len(gaps)} feasible: median gap {statistics.median(gaps):.3f} %, largest {max(gaps):.3f} %")


if __name__ == "__main__":
    main()
