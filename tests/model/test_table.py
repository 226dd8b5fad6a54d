import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rfgui.model.survey import Records, Stations, iso_time
from rfgui.model.waveforms import MemoryPart, Waveforms
from tests.model.small_session import SAMPLE_COUNT, assert_same, counting_samples, small_survey


def test_values_that_are_not_given_take_their_column_s_fill():
    records = Records.from_rows([{"id": "a", "response": [1, 2, 3]}, {"distance_deg": 40}])
    assert records.id.tolist() == ["a", ""]
    assert records.response.tolist() == [[1, 2, 3], [-1, -1, -1]]
    np.testing.assert_array_equal(records.distance_deg, [np.nan, 40])
    assert Records.from_rows([]).dip_deg.shape == (0, 3)


def test_columns_are_of_one_length_and_read_only():
    with pytest.raises(ValueError, match="column latitude has shape"):
        Stations.of(name=["a"], latitude=[1, 2])
    with pytest.raises(ValueError, match="read-only"):
        Stations.of(1).latitude[0] = 1


@pytest.mark.parametrize("at", [0, 2, 6])
def test_a_table_cut_in_two_joins_up_again(at):
    records = small_survey().records
    assert_same(Records.concatenate([records.take(slice(at)), records.take(slice(at, None))]), records)


def test_replacing_rows_leaves_the_original():
    stations = Stations.of(name=["a", "b"])
    assert stations.replacing(np.array([1]), Stations.of(name=["longer"])).name.tolist() == ["a", "longer"]
    assert stations.name.tolist() == ["a", "b"]


@given(st.lists(st.integers(-1, 5), max_size=10))
def test_waveforms_read_across_parts_as_from_one_array(rows):
    samples, rows = counting_samples(6), np.array(rows, int)
    parts = tuple(MemoryPart(part) for part in np.split(samples, [2, 2, 5]))
    expected = np.where((rows >= 0)[:, None, None], samples[rows], 0)
    np.testing.assert_array_equal(Waveforms(10, 0, SAMPLE_COUNT, parts).read(rows), expected)


def test_times_round_to_the_millisecond_on_both_sides_of_1970():
    assert iso_time(59.9996) == "1970-01-01T00:01:00.000Z"
    assert iso_time(-0.25) == "1969-12-31T23:59:59.750Z"
