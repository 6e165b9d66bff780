import io
from datetime import datetime, timedelta

import numpy as np
import openpyxl
import pytest

from postquake import InputError, InputFile, read_record
from postquake.records import RecordSettings

COUNT = 300
TIMES = np.arange(COUNT) / 100
GAL = (np.random.default_rng(0).normal(size=(COUNT, 2)) * [5, 300]).round(3)
HEADER = "time (s),A (gal),B (gal)\n"
NOON = datetime(2024, 3, 15, 12, 0, 59)


def rows(form="{t:.2f},{a},{b}", times=TIMES, values=GAL, start=NOON):
    return "".join(
        form.format(t=t, ms=round(t * 1000), a=a, b=b, n=n, at=start + timedelta(seconds=t)) + "\n"
        for n, (t, (a, b)) in enumerate(zip(times, values, strict=False))
    )


def read(data, **settings):
    file = InputFile("t.csv", data if isinstance(data, bytes) else data.encode())
    return read_record(file, RecordSettings(**settings)).channels


def workbook(**sheets):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for title, content in sheets.items():
        sheet = book.create_sheet(title)
        for row in content:
            sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()


CLEAN = HEADER + rows()
JAPANESE = "観測記録\n時間（秒）,A（ｇａｌ）,B（ガル）\n" + rows()
ORDINARY = {
    "clean": CLEAN,
    "utf-8 mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "shift-jis": JAPANESE.encode("cp932"),
    "cp1252": ("Bâtiment Süd\n" + CLEAN.replace("gal", "cm/s²")).encode("cp1252"),
    "old mac": CLEAN.replace("\n", "\r"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "decimal commas and spaces": CLEAN.replace(",", "  ").replace(".", ","),
    "quoted decimal commas": HEADER + rows('"{t:.2f}";"{a}";"{b}"').replace(".", ",").replace(";", ","),
    "aligned": "# time [s]   A [gal]   B [gal]\n" + rows("{t:8.2f} {a:10.3f} {b:10.3f}"),
    "aligned by tabs": HEADER.replace(",", "\t\t") + rows("{t:.2f}\t\t{a}\t\t{b}"),
    "numbers that touch": "t A(gal) B(gal)\n" + rows("{t:.2f} {a:.3f} {b:.3f}").replace(" -", "-"),
    "title as wide as the table": "Accelerations in gal\ntime,A,B\n" + rows(),
    "spaces after commas": CLEAN.replace(",", ", "),
    "preamble": "Tower, east wing\nchannels,rate,points\n2,100,300\n\n" + CLEAN,
    "padded preamble": "sep=,\nTower,,\n2024,,\n,,\n" + CLEAN,
    "units row": "time,A,B\n[s],[cm/s^2],[cm/sec2]\n" + rows(),
    "units row and more": '"TOA5","x"\n"time","A","B"\n"s","gal","gal"\n"","Smp","Smp"\n' + rows(),
    "unit in free text": "Accelerations in cm/s2, sensor range 2 g\nUnit: gal\ntime,A,B\n" + rows(),
    "rate in free text": "Sampling rate (Hz),100\nA (gal),B (gal)\n" + rows("{a},{b}"),
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "trailing separators on data": HEADER + rows("{t:.2f},{a},{b},"),
    "blank rows": CLEAN.replace("\n1.00", "\n\n,,\n# restart\n" + HEADER + "1.00") + "\n,,\n",
    "footer": CLEAN + "Max,9.5,800\nEnd of data\n",
    "row numbers": "," + HEADER + rows("{n},{t:.2f},{a},{b}"),
    "status column": HEADER.replace("\n", ",status\n") + rows("{t:.2f},{a},{b},OK"),
    "milliseconds": "time_ms,A (gal),B (gal)\n" + rows("{ms},{a},{b}"),
    "time last": "A (gal),B (gal),Time\n" + rows("{a},{b},{t:.2f}"),
    "time by another name": "Czas,A (gal),B (gal)\n" + rows(),
    "unix time": "timestamp,A (gal),B (gal)\n" + rows(times=TIMES + 1.7e9),
    "unix milliseconds": "timestamp,A (gal),B (gal)\n" + rows("{ms},{a},{b}", TIMES + 1.7e9),
    "iso stamps": "time,A (gal),B (gal)\n" + rows("{at:%Y-%m-%dT%H:%M:%S.%f}+09:00,{a},{b}"),
    "stamps and spaces": "date time A(gal) B(gal)\n" + rows("{at:%Y/%m/%d %H:%M:%S.%f} {a} {b}"),
    "date and time apart": "Datum;Zeit;A (gal);B (gal)\n" + rows("{at:%d.%m.%Y;%H:%M:%S,%f};{a};{b}"),
    "us stamps": "time,A (gal),B (gal)\n" + rows("{at:%m/%d/%Y %I:%M:%S.%f %p},{a},{b}"),
    "past midnight": "time,A (gal),B (gal)\n"
    + rows("{at:%H:%M:%S.%f},{a},{b}", start=datetime(2024, 3, 15, 23, 59, 59)),
    "whole seconds": "time,A (gal),B (gal)\n" + rows("{at:%Y-%m-%d %H:%M:%S},{a},{b}", TIMES + 0.5),
    "milliseconds apart": "Time,ms,A (gal),B (gal)\n"
    + "".join(f"2024/03/15 12:00:0{n // 100},{n % 100 * 10},{a},{b}\n" for n, (a, b) in enumerate(GAL)),
    "repeated row": CLEAN.replace("\n1.00", f"\n1.00,{GAL[100, 0]},{GAL[100, 1]}\n1.00"),
    "full-width numbers": HEADER + rows().translate(str.maketrans("0123456789-", "０１２３４５６７８９−")),
    "xlsx": workbook(
        notes=[["Sensor", "Level"], ["A", "ground"]],
        data=[["Tower"], [], [None, "time", "A", "B"], [None, "s", "gal", "gal"]]
        + [[None, *row] for row in np.column_stack([TIMES, GAL]).tolist()],
    ),
    "xlsx stamps": workbook(
        data=[["time", "A (gal)", "B (gal)"]]
        + [[NOON + timedelta(seconds=t), a, b] for t, (a, b) in zip(TIMES, GAL.tolist(), strict=True)]
    ),
}


@pytest.mark.parametrize("name", ORDINARY)
def test_an_ordinary_variation_gives_the_clean_files_result(name):
    channels = read(ORDINARY[name])
    assert [(one.name, one.position, one.dt, one.unit, one.file) for one in channels] == [
        ("A", 1, 0.01, "m/s2", "t.csv"),
        ("B", 2, 0.01, "m/s2", "t.csv"),
    ]
    assert np.column_stack([one.values for one in channels]) == pytest.approx(GAL / 100)


@pytest.mark.parametrize(
    ("name", "start"),
    [
        ("iso stamps", "2024-03-15T12:00:59+09:00"),
        ("us stamps", "2024-03-15T12:00:59"),
        ("whole seconds", "2024-03-15T12:00:59.500000"),
        ("unix milliseconds", "2023-11-14T22:13:20+00:00"),
    ],
)
def test_stamps_give_the_start(name, start):
    assert read(ORDINARY[name])[0].start.isoformat() == start


@pytest.mark.parametrize(
    ("text", "dt"),
    [
        (rows(), 0.01),
        (rows("{t:.2f} {a} {b}"), 0.01),
        (rows("{a}\t{b}"), None),
        ("300 0.01\n" + rows("{a} {b}"), None),
        ("1,2\n" + rows("{a},{b}"), None),
        ("2024/01/01,16:10:00\n" + rows("{a},{b}"), None),
    ],
    ids=range(6),
)
def test_no_header(text, dt):
    assert [(one.name, one.dt, one.unit, one.values[0]) for one in read(text)] == [
        ("1", dt, None, GAL[0, 0]),
        ("2", dt, None, GAL[0, 1]),
    ]


JITTERED = TIMES + np.random.default_rng(1).uniform(0, 0.009, COUNT)
WAVE = np.sin(np.arange(403) / 9).round(4)
WRAPPED = "\n".join(" ".join(map(str, WAVE[at : at + 8])) for at in range(0, 403, 8))


@pytest.mark.parametrize(
    ("text", "setting", "value", "dt", "first"),
    [
        ("time,A,B\n" + rows("{ms},{a},{b}"), "time_unit", "ms", 0.01, GAL[0, 0]),
        (rows("{ms},{a},{b}"), "time_unit", "ms", 0.01, GAL[0, 0]),
        (rows("{n},{a},{b}"), "time_column", "none", None, 0),
        ("A;B\n1,250;3\n2,500;1\n-1,125;2", "decimal", "comma", None, 1.25),
        ("A;B\n1,250;3\n2,500;1\n-1,125;2", "decimal", "point", None, 1250),
        ("1,25\n-2,5\n3,75", "decimal", "comma", None, 1.25),
        ("time,A,B\n" + rows("{at:01/02/%Y %H:%M:%S.%f},{a},{b}"), "date_order", "dmy", 0.01, GAL[0, 0]),
        ("time,A,B\n" + rows("{t:.5f},{a},{b}", JITTERED), "uneven_time", "average", 0.01, GAL[0, 0]),
        (WRAPPED, "wrapped", True, None, 0),
    ],
    ids=range(9),
)
def test_an_ambiguous_table_names_the_setting_that_settles_it(text, setting, value, dt, first):
    with pytest.raises(InputError, match=f"records.{setting}"):
        read(text)
    channel = read(text, **{setting: value})[0]
    assert (channel.dt, channel.values[0]) == (dt and pytest.approx(dt, rel=0.01), first)


def test_a_wrapped_series_keeps_its_short_last_line():
    assert read(WRAPPED, wrapped=True)[0].values.tolist() == WAVE.tolist()


def test_true_uneven_times_are_interpolated():
    wave = np.sin(5 * JITTERED)
    text = "time,A,B\n" + rows("{t:.6f},{a},{b}", JITTERED, np.column_stack([wave, wave]))
    channel = read(text, uneven_time="interpolate")[0]
    assert channel.values == pytest.approx(np.sin(5 * (JITTERED[0] + TIMES[: len(channel.values)])), abs=2e-3)


def test_encoding_and_zone_settings():
    data = ("时间,加速度甲,乙\n" + rows("{at:%Y-%m-%d %H:%M:%S.%f},{a},{b}")).encode("gbk")
    assert "records.encoding" in read(data)[0].notes[0]
    channel = read(data, encoding="gbk", time_zone="Asia/Shanghai")[0]
    assert (channel.name, channel.start.isoformat()) == ("加速度甲", "2024-03-15T12:00:59+08:00")


@pytest.mark.parametrize("rate", [128, 120, 200, 51.2])
def test_rounded_times_give_the_true_rate(rate):
    text = "time,A,B\n" + rows("{t:.3f},{a},{b}" if rate != 200 else "{t:.2f},{a},{b}", np.arange(COUNT) / rate + 1e-9)
    assert read(text)[0].dt == pytest.approx(1 / rate, rel=1e-4)


@pytest.mark.parametrize("mark", ["", "NaN", "#N/A", "---", "-9999", "99999.9", "1.7e38", "-2147483648", "inf"])
def test_a_missing_or_filled_sample_is_nan(mark):
    first, second = read(CLEAN.replace(f"\n1.00,{GAL[100, 0]},", f"\n1.00,{mark},"))
    assert np.flatnonzero(np.isnan(first.values)).tolist() == [100]
    assert (first.peak, second.missing) == (
        pytest.approx(np.abs(GAL[:, 0] - GAL[:, 0].mean()).max() / 100, rel=0.01),
        0,
    )


def test_a_clipped_signal_is_not_taken_for_a_gap():
    assert read(HEADER + rows(values=(GAL * 5).clip(-999, 999)))[1].missing == 0


def test_lost_rows_become_a_gap():
    kept = np.delete(np.arange(COUNT), [50, 120, 121, 122])
    channel = read(HEADER + rows(times=TIMES[kept], values=GAL[kept]))[0]
    assert np.flatnonzero(np.isnan(channel.values)).tolist() == [50, 120, 121, 122]
    assert (channel.dt, channel.values[-1]) == (0.01, pytest.approx(GAL[-1, 0] / 100))


def test_a_last_row_cut_short_is_left_out_and_noted():
    channel = read(CLEAN + "3.00,1.2")[0]
    assert (len(channel.values), channel.notes) == (COUNT, ("The last row is not full, and was left out.",))


@pytest.mark.parametrize(
    ("heading", "name", "quantity", "unit"),
    [
        ("RF (cm/s)", "RF", "velocity", "m/s"),
        ("roof velocity", "roof velocity", "velocity", None),
        ("屋上変位", "屋上変位", "displacement", None),
        ("S1 [µε]", "S1", "strain", "strain"),
        ("Acc (N)", "Acc (N)", "acceleration", None),
        ("T", "T", "unknown", None),
        ("acc_g", "acc_g", "acceleration", None),
        ("L1_m_s2", "L1_m_s2", "acceleration", "m/s2"),
        ("L1 (counts)", "L1", "unknown", None),
        ("L1 (east)", "L1 (east)", "unknown", None),
    ],
)
def test_headings(heading, name, quantity, unit):
    channel = read(f"time,{heading},B\n" + rows())[0]
    assert (channel.name, channel.quantity, channel.unit) == (name, quantity, unit)


def test_a_common_unit_spares_columns_of_another_quantity():
    assert [one.unit for one in read("Unit: gal\ntime,A,velocity\n" + rows())] == ["m/s2", None]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (CLEAN.replace("\n1.00,", "\n1.00,x"), "line 102, column 2: 'x"),
        (CLEAN.replace("\n0.00,", "\nabout 0.00,"), "line 2, column 1: 'about 0.00' is not a number"),
        (CLEAN.replace("\n1.00,", "\n1.00,7,"), "line 102: has 4 columns where the table has 3"),
        (CLEAN.replace("\n1.00,", "\n0.50,"), "row 101 of the data: time steps back by 0.49 s"),
        (CLEAN.replace(".", ","), "the header names 3 columns but the rows hold 6"),
        (HEADER + rows("{t:.2f},{a} gal,{b}"), "move the unit to the header"),
        (HEADER + rows(times=TIMES + 60 * (TIMES > 2)), "time jumps by 60.01 s"),
        ("time\n0\n0.1\n0.2", "a time column and nothing else"),
        ("Dear all,\nthe 3 files follow on 4 March.\n", "is not a table"),
        ("time,A,time,B\n" + rows("{t},{a},{ms}e-4,{b}"), "several time columns that differ"),
    ],
    ids=range(10),
)
def test_a_fault_is_named_with_its_place(text, said):
    with pytest.raises(InputError, match=f"^t.csv: .*{said}"):
        read(text)


def test_each_sheet_of_samples_is_a_file():
    table = [["time", "x"], *np.column_stack([TIMES, GAL[:, 0]]).tolist()]
    assert [one.file for one in read(workbook(base=table, roof=table))] == ["t.csv/base", "t.csv/roof"]


def test_512_channels():
    values = np.random.default_rng(2).normal(size=(40, 512)).round(3)
    text = "\n".join([",".join(f"c{n}" for n in range(512)), *(",".join(map(str, row)) for row in values)])
    np.testing.assert_array_equal([one.values for one in read(text)], values.T)


def test_a_windows_character_pasted_into_utf_8_spoils_neither():
    header = "time (s),Süd (gal),".encode() + "Höhe (gal)\n".encode("cp1252")
    assert [channel.name.split()[0] for channel in read(header + rows().encode())] == ["Süd", "Höhe"]
