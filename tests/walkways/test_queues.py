"""The steady state against a discrete-event simulation of single visitors."""

import numpy as np
import pytest
import simpy

from blockplan._visitors.queues import steady_state

INFINITY = np.inf
PARKS = {
    "two short rides": (1500, [900, 500, 2500, INFINITY, INFINITY, INFINITY]),
    "every ride short": (2500, [600, 500, 700, 400, 300, 500]),
    "none short": (300, [2000, 2000, 2000, INFINITY, 2000, 2000]),
}
ATTRACTION, MINUTES = np.array([10.0, 8, 5, 3, 2, 4]), np.array([4.0, 6, 15, 20, 10, 12])
PLACES = np.array([(0, 0), (60, 40), (250, 90), (130, 200), (300, 260), (40, 180), (200, 0)])
WALKS = np.abs(PLACES[:, None] - PLACES[1:]).sum(axis=2).astype(float)  # the gate's row is first
PULL = ATTRACTION * np.exp(-WALKS / 200) * (WALKS > 0)
WARM_UP, END = 400, 800  # minutes


def simulate(visitors, capacity):
    """A ride lets one person on at a time, and each visitor sees how long its queue now takes."""
    clock, rng = simpy.Environment(), np.random.default_rng(1)
    turnstiles = [simpy.Resource(clock) for _ in capacity]
    waits, walked = [[] for _ in capacity], []

    def visitor():
        at = 0
        yield clock.timeout(rng.uniform(0, 30))
        while True:
            shown = np.array([len(turnstile.queue) for turnstile in turnstiles]) / capacity
            odds = (PULL[at] * np.exp(-shown / 30)).cumsum()
            ride = int(np.searchsorted(odds, rng.random() * odds[-1]))
            yield clock.timeout(walk := WALKS[at, ride] / 60)
            arrived = clock.now
            with turnstiles[ride].request() as turn:
                yield turn
                yield clock.timeout(1 / capacity[ride])
            if clock.now > WARM_UP:
                waits[ride].append(clock.now - arrived)
                walked.append(walk)
            yield clock.timeout(MINUTES[ride])
            at = 0 if rng.random() < 0.2 else ride + 1

    for _ in range(visitors):
        clock.process(visitor())
    clock.run(END)
    an_hour = np.array(list(map(len, waits))) * 60 / (END - WARM_UP)
    return an_hour, np.array(list(map(np.mean, waits))), np.mean(walked)


def state_of(visitors, capacity):
    return steady_state(visitors, PULL, WALKS / 60, ATTRACTION, MINUTES, np.array(capacity) / 60)


@pytest.mark.parametrize("park", PARKS)
def test_visits_and_long_waits_are_within_a_tenth_of_a_simulations(park):
    visitors, capacity = PARKS[park]
    state = state_of(visitors, capacity)
    an_hour, waits, _ = simulate(visitors, np.array(capacity) / 60)
    assert 60 * state.arrivals == pytest.approx(an_hour, rel=0.1)
    is_long = waits > 5
    assert is_long.sum() == {"two short rides": 2, "every ride short": 6, "none short": 0}[park]
    assert state.waits[is_long] == pytest.approx(waits[is_long], rel=0.1)
    assert state.waits[~is_long] == pytest.approx(waits[~is_long], abs=1)


@pytest.mark.parametrize("visitors", [1, 300, 2500, 40_000, 3_000_000])
@pytest.mark.parametrize("park", PARKS)
def test_every_visitor_is_walking_waiting_or_visiting_and_no_ride_is_overrun(park, visitors):
    capacity = np.array(PARKS[park][1])
    state = state_of(visitors, capacity)
    walking = state.walks_a_minute * (state.trips * WALKS).sum() / 60
    assert walking + state.arrivals @ (state.waits + MINUTES) == pytest.approx(visitors)
    assert (60 * state.arrivals <= 1.001 * capacity).all()
    is_waiting = state.waits > 0.01
    assert 60 * state.arrivals[is_waiting] == pytest.approx(capacity[is_waiting], rel=1e-3)
    assert (state.demand[is_waiting] > state.arrivals[is_waiting]).all()


def test_as_many_leave_a_long_queue_as_join_it():
    state = state_of(6000, PARKS["every ride short"][1])
    assert state.waits.min() > 30
    assert state.trips[1:].sum(axis=1) == pytest.approx(0.8 * state.trips.sum(axis=0), abs=1e-3)


def test_capacities_that_never_bind_give_the_day_without_any():
    state = state_of(300, PARKS["none short"][1])
    assert state.trips[1:].sum(axis=1) == pytest.approx(0.8 * ATTRACTION / ATTRACTION.sum())
    assert state.trips == pytest.approx(state_of(300, [INFINITY] * 6).trips)
