"""A direct CP-SAT model of the multi-plant problem, for whole times: an instance as JSON in, a result as JSON out.

It runs as a process of its own, because OR-Tools and highspy each bring a copy of HiGHS, and they can clash.

    python benchmarks/plants_cpsat.py SECONDS < instance.json
"""

import json
import sys
import time

from ortools.sat.python import cp_model


def build(times, distances, capacity, variant):
    """Each job takes one slot of one trip. A plant's work up to a trip is done when that trip leaves it."""
    jobs, plants = range(len(times)), range(len(distances))
    full_trips = variant in ("full-load", "last-partial")
    trips = range(-(-len(times) // capacity) if full_trips else len(times))
    horizon = sum(times) + 2 * (len(times) + 1) * max(distances)
    model = cp_model.CpModel()
    takes = {(j, i, k): model.new_bool_var("") for j in jobs for i in plants for k in trips}
    delivered = [model.new_int_var(0, horizon, "") for _ in jobs]
    for j in jobs:
        model.add_exactly_one(takes[j, i, k] for i in plants for k in trips)
    clock, was_made, full = 0, None, []
    for k in trips:
        visits, made = [model.new_bool_var("") for _ in plants], model.new_bool_var("")
        model.add(sum(visits) == made)
        if was_made is not None:
            model.add_implication(made, was_made)
        load = sum(takes[j, i, k] for j in jobs for i in plants)
        model.add(load >= made)
        back = model.new_int_var(0, horizon, "")
        driven = clock + sum(2 * distances[i] * visits[i] for i in plants)
        if variant == "no-wait":
            model.add(back == driven + sum(2 * d * model.new_int_var(0, horizon // (2 * d), "") for d in distances))
        else:
            model.add(back >= driven)
        for i in plants:
            model.add(sum(takes[j, i, k] for j in jobs) <= capacity * visits[i])
            work = sum(times[j] * takes[j, i, h] for j in jobs for h in range(k + 1))
            model.add(back >= work + distances[i]).only_enforce_if(visits[i])
            for j in jobs:
                model.add(delivered[j] >= back).only_enforce_if(takes[j, i, k])
        full.append(model.new_bool_var(""))
        model.add(load == capacity).only_enforce_if(full[-1])
        clock, was_made = back, made
    if variant == "full-load":
        model.add(sum(full) >= len(trips) - 1)
    if variant == "last-partial":
        model.add_bool_and(full[:-1])
    model.minimize(sum(delivered))
    return model


def main():
    instance, started = json.load(sys.stdin), time.process_time()
    times, distances = ([int(value) for value in instance[field]] for field in ("processing_times", "distances"))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.max_time_in_seconds = float(sys.argv[1])
    status = solver.solve(build(times, distances, instance["capacity"], instance["variant"]))
    objective = solver.objective_value if status in (cp_model.OPTIMAL, cp_model.FEASIBLE) else None
    seconds = time.process_time() - started
    json.dump({"proven": status == cp_model.OPTIMAL, "objective": objective, "seconds": seconds}, sys.stdout)


if __name__ == "__main__":
    main()
