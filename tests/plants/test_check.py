import pytest
from support.plants import SAMPLE, plants

from tripblocks import InvalidSolution
from tripblocks.problems.plants.check import check
from tripblocks.problems.plants.solution import schedule_of
from tripblocks.problems.plants.timeline import Timeline


def test_the_sample_schedule_of_the_thesis():
    schedule = schedule_of([(1, [1, 2, 3, 4]), (2, [5, 7, 8]), (1, [6, 9, 10])])
    assert check(SAMPLE, schedule) == 4 * 59 + 3 * 119 + 3 * 171 == 1106
    trips = Timeline.of(SAMPLE, schedule).trips
    assert [(trip.arrives, trip.wait, trip.delivers) for trip in trips] == [(26, 7, 59), (89, 0, 119), (145, 0, 171)]


def test_an_empty_run_lets_a_no_wait_truck_pass_time():
    assert check(plants([3, 8], [3], 1, "no-wait"), schedule_of([(1, [1]), (1, []), (1, [2])])) == 6 + 18


def test_rounding_noise_is_no_wait():
    assert check(plants([0.1, 0.2], [0.3], 2, "no-wait"), schedule_of([(1, [1, 2])])) == pytest.approx(1.2)


@pytest.mark.parametrize(
    ("fields", "trips", "words"),
    [
        ({}, [(1, [1, 2])], "job 3 is never delivered"),
        ({"job_names": ["a", "b", "c"]}, [(1, [1, 2]), (1, [2, 3])], "job b is delivered 2 times"),
        ({}, [(1, [1, 2]), (1, [3, 4])], "trip 2 carries job 4"),
        ({}, [(1, [1, 2]), (3, [3])], "trip 2 goes to plant 3"),
        ({}, [(1, [1, 2, 3])], "the truck holds 2"),
        ({"plant_of_job": [1, 2, 1]}, [(1, [1, 2]), (1, [3])], "gives it to plant 2"),
        ({"variant": "no-wait"}, [(1, [1, 2]), (2, [3])], "trip 1 reaches plant 1 at 2, but its jobs are ready at 3"),
        ({"variant": "full-load"}, [(1, [1]), (1, [2]), (1, [3])], "trips 1 and 2 are both partial"),
        ({"variant": "full-load"}, [(1, []), (1, [1, 2]), (1, [3])], "trip 1 is empty"),
        ({"variant": "last-partial"}, [(1, [1]), (1, [2, 3])], "only on the last trip"),
    ],
)
def test_each_broken_rule_is_named(fields, trips, words):
    with pytest.raises(InvalidSolution, match=words):
        check(plants([1, 2, 3], [2, 4], 2, **fields), schedule_of(trips))
