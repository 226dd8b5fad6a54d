import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from obspy.geodetics import gps2dist_azimuth

from rfgui.engine.importing import import_files
from rfgui.io import miniseed_reader
from rfgui.model.errors import Cancelled, RfguiError
from rfgui.model.progress import Progress
from rfgui.model.survey import Survey
from tests.recordings import (
    EPICENTRE,
    ORIGIN,
    STATION,
    channel,
    motion,
    onset,
    trace,
    traces,
    write_miniseed,
    write_quakeml,
    write_sac,
    write_stationxml,
)


@pytest.fixture
def folder(tmp_path):
    path = tmp_path / "données [2020] x"
    path.mkdir()
    return path


@pytest.fixture
def run(folder, tmp_path):
    def run(survey=None, path=folder):
        return import_files(survey or Survey(), [path], tmp_path / "spool", Progress())

    return run


@pytest.fixture
def run_miniseed(folder, run):
    def run_miniseed(items, channels=None, sources=()):
        write_miniseed(folder / "waves", items)
        write_stationxml(folder, channels)
        write_quakeml(folder, *sources)
        return run()

    return run_miniseed


def assert_holds_the_motion(survey, row=0, tolerance=1.0):
    records = survey.records
    samples = survey.waveforms.read(records.waveform_row[[row]])[0]
    first, end = records.first_sample[row], records.end_sample[row]
    assert not samples[:, :first].any() and not samples[:, end:].any()
    time_s = records.onset_time_s[row] - ORIGIN.timestamp + survey.waveforms.time_s
    for component in range(3):
        misfit = (samples[component] - motion(time_s, component))[first + 40 : end - 40]
        assert np.ptp(misfit) < tolerance


def test_miniseed_with_its_metadata_gives_a_full_record(run_miniseed):
    survey = run_miniseed(traces()).survey
    records = survey.records
    assert list(records.id) == ["XX.ONE||2020-03-04T23:52:07.250Z|P"]
    assert records.onset_time_s[0] == pytest.approx(onset().timestamp, abs=0.05)
    assert records.backazimuth_deg[0] == pytest.approx(gps2dist_azimuth(*STATION, *EPICENTRE)[1])
    assert (records.azimuth_deg.tolist(), records.dip_deg.tolist()) == ([[0, 0, 90]], [[-90, 0, 0]])
    assert (records.first_sample[0], records.end_sample[0], records.note[0]) == (0, 5000, "")
    assert (records.response.tolist(), survey.responses.gain.tolist()) == ([[0, 0, 0]], [1e9])
    assert survey.stations.elevation_km[0] == 1.1
    assert (survey.events.depth_km[0], survey.events.magnitude[0]) == (40, 6.1)
    assert_holds_the_motion(survey, tolerance=0.01)


@pytest.mark.parametrize("byteorder", ["little", "big"])
def test_sac_headers_alone_give_a_record(folder, run, byteorder):
    write_sac(folder, traces(span_s=(-30, 90)), byteorder, stdp=200, evdp=40_000, idep="idisp")
    survey = run().survey
    assert (survey.stations.elevation_km[0], survey.events.depth_km[0]) == (pytest.approx(1.0), 40)
    assert survey.records.quantity[0] == "displacement"
    assert survey.records.dip_deg.tolist() == [[-90, 0, 0]]
    assert survey.records.first_sample[0] == pytest.approx(1400, abs=1)
    assert_holds_the_motion(survey)


def test_xml_fills_in_what_sac_headers_lack(folder, run):
    write_sac(folder, traces(letters="Z12"), **dict.fromkeys(("stla", "stlo", "stel", "evla", "evlo", "o")))
    write_stationxml(folder, [channel("BHZ"), channel("BH1", (35, 0)), channel("BH2", (125, 0), gain=2e9)])
    write_quakeml(folder)
    survey = run().survey
    assert survey.records.azimuth_deg.tolist() == [[0, 35, 125]]
    assert survey.responses.gain[survey.records.response[0]].tolist() == [1e9, 1e9, 2e9]


def test_orientation_comes_from_the_epoch_of_the_onset(run_miniseed):
    change = ORIGIN - 86400
    epochs = [
        channel("BHZ", (0, 90)),
        channel("BHN", (10, 0), end_date=change),
        channel("BHN", (20, 0), start_date=change, end_date=ORIGIN + 86400),
        channel("BHN", (30, 0), start_date=ORIGIN + 86400),
        channel("BHE", (110, 0)),
    ]
    records = run_miniseed(traces(), epochs).survey.records
    assert (records.azimuth_deg.tolist(), records.dip_deg[0, 0]) == ([[0, 20, 110]], 90)


def test_a_response_for_only_some_channels_is_not_applied(run_miniseed):
    result = run_miniseed(traces(), [channel("BHZ"), channel("BHN"), channel("BHE", gain=None)])
    assert result.survey.records.response.tolist() == [[-1, -1, -1]]
    assert "taken as equal" in result.survey.records.note[0]


@pytest.mark.parametrize("rates_hz", [(50, 49.9986, 50), (20, 40, 20), (5, 5, 100), (20, 20, 20)])
def test_channels_of_any_rate_and_start_are_aligned(folder, run, rates_hz):
    spans_s = [(-110, 160), (-80.013, 160), (-110.031, 120)]
    write_sac(folder, [trace("BH" + c, n, spans_s[n], rates_hz[n]) for n, c in enumerate("ZNE")])
    survey = run().survey
    assert survey.records.recorded_rate_hz[0] == pytest.approx(min(rates_hz))
    assert_holds_the_motion(survey, tolerance=10)


def test_pieces_in_several_files_blocks_and_record_lengths_are_joined(folder, run_miniseed, monkeypatch):
    monkeypatch.setattr(miniseed_reader, "BLOCK_BYTES", 5120)
    monkeypatch.setattr(miniseed_reader, "CACHE_BYTES", 1)
    write_miniseed(folder / "early", [item.slice(None, onset() - 50) for item in traces()], reclen=4096)
    write_miniseed(folder / "early", [item.slice(onset() - 50, onset() + 5) for item in traces()])
    result = run_miniseed([item.slice(onset() + 2) for item in traces()])
    assert (result.added, result.survey.records.note[0], len(result.skipped)) == (1, "", 0)
    assert_holds_the_motion(result.survey, tolerance=0.01)


def test_one_file_may_mix_record_lengths(folder, run_miniseed):
    split = traces()[0].stats.starttime + 100
    write_miniseed(folder / "waves", [item.slice(None, split) for item in traces()])
    write_miniseed(folder / "waves", [item.slice(split + 0.05) for item in traces()], reclen=4096)
    result = run_miniseed([trace("LOG", 0)])
    assert (result.added, len(result.skipped)) == (1, 0)


def with_gap(item, at_s):
    return [item.slice(None, onset() + at_s), item.slice(onset() + at_s + 4)]


def with_values(item, where, value):
    item.data[where] = value
    return [item]


@pytest.mark.parametrize(
    ("spoil", "fault"),
    [
        (lambda east: [], "missing component (only BHZ and BHN found)"),
        (lambda east: with_values(east, slice(None), 7), "dead component (BHE"),
        (lambda east: with_values(east, 2300, np.nan), "samples that are not numbers near the onset (BHE"),
        (lambda east: with_gap(east, 3), "a gap near the onset (BHE at +3"),
        (lambda east: with_gap(east, -2), "a gap near the onset (BHE at -"),
        (lambda east: [east.slice(None, onset() + 12)], "too short"),
        (lambda east: [east, trace("BHE", 0, (5, 9))], "overlapping pieces that disagree near the onset"),
    ],
)
def test_an_unusable_record_gets_a_row_with_its_fault(run_miniseed, spoil, fault):
    *sound, east = traces()
    result = run_miniseed(sound + spoil(east))
    assert (result.added, result.failed, result.survey.records.waveform_row[0]) == (0, 1, -1)
    assert result.survey.records.fault[0].startswith(fault)
    assert f"1 × {fault.split(' (')[0]}" in result.summary()


def test_far_gaps_shorten_the_record(run_miniseed):
    vertical, north, east = traces()
    survey = run_miniseed([vertical, *with_gap(north, -64), *with_gap(east, 90)]).survey
    span_s = survey.waveforms.time_s[[survey.records.first_sample[0], survey.records.end_sample[0]]]
    assert span_s == pytest.approx([-60, 90], abs=0.11)
    assert "shortened by a gap (BHE at +90 s)" in survey.records.note[0]
    assert_holds_the_motion(survey)


@pytest.mark.parametrize(
    ("letters", "headers", "fault"),
    [("123", {}, "no orientation"), ("Z12", {}, "no orientation"), ("ZNE", {"cmpaz": 0}, "not independent")],
)
def test_axes_that_cannot_be_rotated_are_a_fault(folder, run, letters, headers, fault):
    write_sac(folder, traces(letters=letters), **headers)
    assert fault in run().survey.records.fault[0]


@pytest.mark.parametrize("headers", [{"cmpinc": [-90, 0, 0]}, {"cmpinc": None, "cmpaz": None}])
def test_a_dip_in_cmpinc_or_no_angles_at_all_are_made_good_with_a_note(folder, run, headers):
    write_sac(folder, traces(), **headers)
    records = run().survey.records
    assert (records.azimuth_deg.tolist(), records.dip_deg.tolist()) == ([[0, 0, 90]], [[-90, 0, 0]])
    assert "taken" in records.note[0]


def test_sensors_are_never_mixed_and_the_best_sound_one_is_chosen(folder, run):
    dead = traces(location="00")
    dead[1].data[:] = 0
    others = traces("LH", rate_hz=1) + traces("HN", rate_hz=100) + traces(letters="ZN")
    write_sac(folder, dead + others + traces("HH", rate_hz=100, location="10"))
    records = run().survey.records
    assert (list(records.location), list(records.channels)) == (["10"], ["HHZ HHN HHE"])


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


def test_importing_again_adds_repairs_and_duplicates_nothing(folder, run, tmp_path):
    write_sac(folder, traces()[:2] + traces(station="TWO"))
    (folder / "notes.txt").write_text("wet cable")
    first = run()
    again = run(first.survey)
    assert again.survey is first.survey
    assert (again.added, again.failed, again.duplicates, len(again.skipped)) == (0, 1, 1, 1)
    assert len(list((tmp_path / "spool").iterdir())) == 1

    write_sac(folder, traces()[2:] + traces(station="ADD"))
    last = run(first.survey)
    assert (last.added, last.failed, last.duplicates, len(last.survey.skipped)) == (2, 0, 1, 1)
    assert list(last.survey.records.id[:2]) == list(first.survey.records.id)
    for row in range(3):
        assert_holds_the_motion(last.survey, row)


def test_events_already_in_the_survey_match_later_miniseed(folder, run):
    write_sac(folder / "sac", traces(station="TWO"))
    survey = run().survey
    (later := folder / "later").mkdir()
    write_miniseed(later / "waves", traces())
    assert "import the StationXML" in run(survey, later).summary()
    write_stationxml(later)
    assert run(survey, later).survey.records.event.tolist() == [0, 0]


class Trap:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return Path.touch, (self.path,)


def test_bad_files_are_listed_with_their_cause_and_the_rest_imports(folder, run, tmp_path):
    write_sac(folder, traces())
    write_sac(folder / "rf", [trace("BHR", 0)], kuser0="rf")
    write_miniseed(tmp_path / "waves", traces())
    write_quakeml(tmp_path)
    files = {
        "empty": (b"", "empty"),
        "cut.sac": (next(folder.glob("*.sac")).read_bytes()[:2000], "cut short"),
        "cut.mseed": ((tmp_path / "waves").read_bytes()[:-100], "cut short"),
        "cut.xml": ((tmp_path / "events").read_bytes()[:400], "cut short"),
        "page.xml": (b"<html/>", "without StationXML"),
        "pickled.mseed": (pickle.dumps(["obspy.core.stream", Trap(tmp_path / "sprung")]), "not SAC"),
    }
    for name, (content, _) in files.items():
        (folder / name).write_bytes(content)
    result = run()
    reasons = {Path(s).name: r for s, r in zip(result.skipped.source, result.skipped.reason, strict=True)}
    assert result.added == 1 and not (tmp_path / "sprung").exists()
    assert "ready-made receiver function" in reasons["XX.ONE..BHR.0.sac"]
    for name, (_, cause) in files.items():
        assert cause in reasons[name]


def test_a_record_that_cannot_be_decoded_spoils_only_its_own_station(folder, run):
    write_sac(folder, [trace("LHZ", 0, rate_hz=1, station="TWO")])
    items = traces() + traces(station="TWO")
    for item in items:
        item.data = item.data.astype("i4")
    write_miniseed(folder / "waves", items, encoding="STEIM2")
    data = bytearray((folder / "waves").read_bytes())
    data[-1024 + 64 : -512] = b"\xff" * 448
    (folder / "waves").write_bytes(data)
    write_stationxml(folder)
    (folder / "more").write_text((folder / "stations").read_text().replace("ONE", "TWO"))
    records = run().survey.records
    faults = {key.split("|")[0]: fault for key, fault in zip(records.id, records.fault, strict=True)}
    assert faults == {"XX.ONE": "", "XX.TWO": "a damaged miniSEED file (waves)"}


def test_an_empty_folder_says_what_to_choose(run):
    assert "Choose SAC files" in run().summary()


def test_a_missing_path_and_a_synthetic_survey_are_refused(folder, run):
    with pytest.raises(RfguiError, match="no file or folder"):
        run(path=folder / "absent")
    with pytest.raises(RfguiError, match="synthetic"):
        run(Survey(synthetic=True))


def test_cancelling_leaves_no_spool_file(folder, tmp_path):
    write_sac(folder, traces())
    progress = Progress(lambda fraction, text: progress.cancel() if text.startswith("Cutting") else None)
    with pytest.raises(Cancelled):
        import_files(Survey(), [folder], tmp_path / "spool", progress)
    assert not list((tmp_path / "spool").iterdir())


def test_loading_the_job_loads_no_heavy_library():
    code = "import sys, rfgui.engine.importing; print(*{'obspy', 'scipy', 'matplotlib'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == ""


@pytest.mark.parametrize(
    ("name", "added", "failed"),
    [
        ("kaapvaal", 350, 0),
        ("pb01", 11, 0),
        ("alps", 86, 0),
        ("odd_headers", 2, 1),
        ("kul", 1, 0),
        ("snu", 0, 0),
    ],
)
def test_real_data_sets_import(reference_data, run, name, added, failed):
    result = run(path=reference_data / "data" / name)
    assert (result.added, result.failed) == (added, failed)
