import pytest

from tests.recordings import (
    EPICENTRE,
    ORIGIN,
    onset,
    traces,
    write_quakeml,
    write_sac,
)


@pytest.mark.parametrize(
    ("epicentre", "around", "span_s", "phases"),
    [
        (EPICENTRE, "P", (-60, 400), ["P"]),
        (EPICENTRE, "PP", (-40, 100), ["PP"]),
        ((52.0, -175.0), "P", (-60, 400), ["P", "PP"]),
        ((52.0, -175.0), "PP", (-300, 10), ["P"]),
        ((-5.0, 102.0), "PKIKP", (-60, 500), ["PKP", "PP"]),
        ((36.0, 70.0), "PKIKP", (-60, 300), ["PP"]),
        ((36.0, 70.0), "PKIKP", (-60, 60), ["PKP"]),
    ],
)
def test_phases_follow_distance_and_coverage(run_miniseed, epicentre, around, span_s, phases):
    result = run_miniseed(traces(at=onset(epicentre, around), span_s=span_s), sources=[(ORIGIN, epicentre)])
    assert list(result.survey.records.phase) == phases


def test_one_event_from_two_catalogues_is_one_but_two_places_are_two(folder, run):
    write_sac(folder, traces())
    write_sac(folder, traces(station="TWO"), evla=-30.2, o=ORIGIN + 2 - traces()[0].stats.starttime)
    write_sac(folder, traces(station="SIX"), evlo=-75.0)
    survey = run().survey
    assert (len(survey.records), len(set(survey.events.id))) == (3, 2)


def test_two_events_that_arrive_together_are_noted(run_miniseed):
    result = run_miniseed(traces(), sources=[(ORIGIN, EPICENTRE), (ORIGIN + 5, (-30.0, -96.0))])
    assert ["another event" in note for note in result.survey.records.note] == [True, True]


@pytest.mark.parametrize("o", [None, 0])
def test_without_a_usable_origin_time_the_p_pick_is_the_onset(folder, run, o):
    write_sac(folder, traces(), o=o, t0=200, kt0="S", t1=112, kt1="P")
    assert run().survey.records.onset_time_s[0] == pytest.approx(onset().timestamp + 2, abs=0.03)


def test_without_origin_time_or_p_pick_a_catalogue_is_needed(folder, run):
    write_sac(folder, traces(), o=None, t0=112)
    before = run()
    assert before.added == 0 and "QuakeML" in before.summary()
    write_quakeml(folder)
    after = run(before.survey)
    assert (after.added, len(after.survey.skipped)) == (1, 0)


@pytest.mark.parametrize(("stel", "elevation_km"), [(1.234, 1.234), (2.5, 0.0025), (-3200, -3.2)])
def test_stel_is_in_metres_unless_it_can_only_be_km(folder, run, stel, elevation_km):
    write_sac(folder, traces(), stel=stel)
    assert run().survey.stations.elevation_km[0] == pytest.approx(elevation_km)


def test_a_station_that_moved_across_180_degrees_is_a_second_station(folder, run):
    for name, longitude, day in (("a", 179.9, 0), ("b", 180.1, 1)):
        items = traces(at=onset(station=(-17, longitude)) + 86400 * day)
        write_sac(
            folder / name, items, stla=-17, stlo=longitude, o=ORIGIN + 86400 * day - items[0].stats.starttime
        )
    stations = run().survey.stations
    assert list(stations.name) == ["XX.ONE", "XX.ONE_2"]
    assert stations.longitude == pytest.approx([179.9, -179.9])
