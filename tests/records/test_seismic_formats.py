import io
import pickle
import sys
from pathlib import Path

import numpy as np
import obspy
import pytest

from postquake import InputError, InputFile, read_record
from tests.support.agency_files import station_xml

COUNTS = np.random.default_rng(0).integers(-90_000, 90_000, 3000).astype("i4")
XML = station_xml(
    ("2010-01-01T00:00:00", "2020-01-01T00:00:00", 7, "m/s**2"),
    ("2020-01-01T00:00:00Z", "2599-12-31T00:00:00", 4e5, "M/S**2"),
)
OBSPY_SAMPLES = Path(obspy.__file__).parent / "io"


def written(*pieces, form="MSEED", **sac):
    """Each piece is (seconds after the start, values)."""
    codes = {"network": "XX", "station": "TEST", "location": "01", "channel": "HN1", "delta": 0.01, "sac": sac}
    traces = [obspy.Trace(values, codes | {"starttime": obspy.UTCDateTime(2021, 2, 1) + at}) for at, values in pieces]
    buffer = io.BytesIO()
    obspy.Stream(traces).write(buffer, format=form)
    return buffer.getvalue()


def read(*files):
    return read_record([InputFile(f"file{at}", data) for at, data in enumerate(files)]).channels


@pytest.mark.parametrize("form", ["MSEED", "SAC", "SACXY"])
def test_counts_are_scaled_by_the_epoch_in_force(form):
    (channel,) = read(XML, written((0, COUNTS), form=form))
    assert channel.values == pytest.approx(COUNTS / 4e5)
    assert (channel.unit, channel.dt, channel.azimuth) == ("m/s2", 0.01, 30)
    assert channel.start.isoformat() == "2021-02-01T00:00:00+00:00"


def test_counts_without_a_sensitivity_cannot_be_given_a_unit():
    (channel,) = read(written((0, COUNTS)))
    with pytest.raises(InputError, match="holds raw counts, not m/s2; add the recorder's StationXML"):
        channel.stated_in("m/s2")


def test_a_seismometer_gives_velocity():
    xml = station_xml(("2020-01-01T00:00:00", "2030-01-01T00:00:00", 2, "nm/s"))
    (channel,) = read(written((0, COUNTS)), xml)
    assert (channel.quantity, channel.values[0]) == ("velocity", pytest.approx(COUNTS[0] / 2e9))


def test_physical_values_are_not_scaled_a_second_time():
    (channel,) = read(written((0, COUNTS / 4e5)), XML)
    assert channel.unit is None
    assert channel.stated_in("m/s2").values == pytest.approx(COUNTS / 4e5)


def test_sac_is_in_nanometres_only_where_that_is_plausible():
    (by_the_book,) = read(written((0, COUNTS * 10.1), form="SAC", idep=8))
    (in_g,) = read(written((0, COUNTS / 1e6), form="SAC", idep=8))
    assert by_the_book.values == pytest.approx(COUNTS * 10.1e-9, rel=1e-6)
    assert (in_g.quantity, in_g.unit) == ("acceleration", None)


def test_a_gap_between_records_is_nan():
    (channel,) = read(written((0, COUNTS), (31, COUNTS)), XML)
    assert np.flatnonzero(np.isnan(channel.values)).tolist() == list(range(3000, 3100))


def test_a_gap_filled_with_the_largest_integer_is_nan():
    filled = np.where(np.arange(3000) // 10 == 7, -(2.0**31), COUNTS)
    assert read(written((0, filled)), XML)[0].missing == 10


@pytest.mark.parametrize("form", ["MSEED", "SAC"])
def test_a_file_cut_short_is_refused(form):
    with pytest.raises(InputError, match="damaged or cut short"):
        read(written((0, COUNTS), form=form)[:-1000])


@pytest.mark.filterwarnings("ignore")
def test_evt_and_win_agree_with_obspy():
    evt, win = (
        OBSPY_SAMPLES / "kinemetrics/tests/data/BI008_MEMA-04823.evt",
        OBSPY_SAMPLES / "win/tests/data/10030302.00",
    )
    if not evt.exists():
        pytest.skip("this ObsPy comes without its samples")
    for ours, theirs in zip(
        read_record(evt).channels, obspy.read(evt, "KINEMETRICS_EVT", apply_calib=True), strict=True
    ):
        assert ours.values == pytest.approx(theirs.data, rel=1e-3)
    for ours, theirs in zip(read_record(win).channels, obspy.read(win, "WIN"), strict=True):
        np.testing.assert_array_equal(ours.values, theirs.data)


def test_without_the_extra_the_error_says_how_to_install_it(monkeypatch):
    data = written((0, COUNTS))
    monkeypatch.setitem(sys.modules, "obspy", None)
    with pytest.raises(InputError, match=r"is miniSEED.*postquake\[seismic\].*pip install '\.\[seismic\]'"):
        read(data)


def test_a_pickled_stream_is_never_unpickled(monkeypatch):
    data, loaded = pickle.dumps(obspy.Stream([obspy.Trace(COUNTS)])), []
    for name in ("load", "loads"):
        monkeypatch.setattr(pickle, name, lambda *given, **_: loaded.append(given))
    for upload in (data, b"000001D " + data):
        with pytest.raises(InputError):
            read(upload)
    assert not loaded
