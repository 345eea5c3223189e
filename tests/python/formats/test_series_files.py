"""The units, times and layouts of gauge files: each is understood, or is named."""

import subprocess
import sys
from datetime import datetime, time, timedelta

import numpy as np
import pytest
from rivers import basin
from workbooks import write_workbook

import cche2d
from cche2d import InputError, InputWarning, read_series

pytestmark = pytest.mark.filterwarnings("error::cche2d.InputWarning")

FOOT, CFS, DAY = 0.3048, 0.3048**3, 86400
A, B = "2019-05-06", "2019-05-07"
USGS = "agency_cd,site_no,datetime,{}\nUSGS,07,2019-05-06,{}\nUSGS,07,2019-05-07,{}"


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "gauge.csv").write_text(text, "utf-8")
        return tmp_path / "gauge.csv"

    return save


@pytest.mark.parametrize(
    "title, factor",
    [
        ("Q (cubic feet per second)", CFS),
        ('"Discharge, cubic feet per second (Mean)"', CFS),
        ('"Stage, feet (S/N: 77)"', FOOT),
        ("flow_cfs_mean", CFS),
        ("Q [ft³ s⁻¹]", CFS),
        ("Q ft3/d", CFS / DAY),
        ("flow_ML/day", 1000 / DAY),
        ("flow (acre-ft/day)", 43560 * CFS / DAY),
        ("flow_mgd", 3785.411784 / DAY),
        ("W [cm NAP]", 0.01),
        ("wind (knots)", 1852 / 3600),
        ("speed_cm_s", 0.01),
        ("rain_in", 0.0254),
        ("rain (mm/15min)", 1e-3 / 900),
        ("Valeur (en l/s)", 1e-3),
        ("Débit en litres par seconde", 1e-3),
        ("Hauteur [mesurée en cm NGF]", 0.01),
        ("Q (mean daily cfs)", CFS),
        ("Q (unit: cfs)", CFS),
        ("Pluie (mm par heure)", 1e-3 / 3600),
        ("level_in", 1),
        ("Q_min", 1),
        ("Q (daily mean)", 1),
        ("X_00060_00003", CFS),
        ("00065_Mean", FOOT),
    ],
)
def test_a_title_gives_its_unit(saved, title, factor):
    series = read_series(saved(f"time,{title}\n0,4\n60,7"))
    assert series.values == pytest.approx([4 * factor, 7 * factor], rel=1e-12)


@pytest.mark.parametrize(
    "text, factor",
    [
        (USGS.format("9_62614_00003", 4, 7), FOOT),
        (USGS.format("62614_00060", 4, 7), CFS),
        (USGS.format("peak_va", 4, 7), CFS),
        (USGS.format("parameter_cd,value", "00065,4", "00065,7"), FOOT),
        ("# 9  99111  Flow, liters per second\n" + USGS.format("9_99111", 4, 7), 1e-3),
        (f"time,value,unit\n{A},4,ft^3/s\n{B},7,ft^3/s", CFS),
        (f"time,q,unit\n{A},4,m3/s\n{B},7000,l/s", 1),
        (f"{A},4,cfs\n{B},7,cfs", CFS),
        (f"Einheit:;l/s\n{A};4\n{B};7", 1e-3),
        (f"# Unit of measure: cfs\n# hh:mm - time\n{A};--:--;4\n{B};--:--;7", CFS),
        ("#CUNITcm|*|RINVAL-777|*|\n20190506000000 4\n20190507000000 7", 0.01),
        (f"TIMESTAMP,RECORD no,Level\nTS,,ft\n,,Avg\n{A},,4\n{B},,7", FOOT),
        (f"date flow in cfs\n{A} 4\n{B} 7", CFS),
        (f"date time q_cfs\n{A} 00:00 4\n{B} 00:00 7", CFS),
        (f"No.,Date,Flow\nUnits,,CFS\nType,,INST\n1,{A},4\n2,{B},7", CFS),
        ("id,date time,value,units\nA,20190506 0000,4,CFS\nA,20190507 0000,7,CFS", CFS),
        ("09261000 2019 05 06 4 A\n09261000 2019 05 07 7 A", 1),
        (f"date,q,note\n{A},4,MM\n{B},7,", 1),
        (f"date,09262614\n{A},4\n{B},7", 1),
    ],
)
def test_a_unit_is_found_wherever_it_is_stated(saved, text, factor):
    series = read_series(saved(text))
    assert series.times.tolist() == [0, DAY]
    assert series.values == pytest.approx([4 * factor, 7 * factor], rel=1e-12)


@pytest.mark.parametrize(
    "text",
    [
        '"Date Time, GMT-05:00",q\n05/16/19 01:30:00 AM,4\n05/17/19 01:30:00 PM,7',
        "time_utc,q\n2019-05-16 06:30,4\n2019-05-17 18:30,7",
        "Date,Time (EDT),q\n2019-05-16,02:30,4\n2019-05-17,14:30,7",
        "time,q\n2019-05-16 08:30 CEST,4\n2019-05-17 19:30 CET,7",
        "2019-05-16 01:30 EST 4\n2019-05-17 13:30 EST 7",
        "date,time,q\n2019-05-16,12:00+05:30,4\n2019-05-18,00:00+05:30,7",
        "time,tz,q\n2019-05-16T01:30-05:00,EST,4\n2019-05-17T13:30-05:00,EST,7",
        "# Time zone: Europe/Vienna\n16.05.2019 08:30;4\n17.05.2019 20:30;7",
        "All times are in UTC+10\n16 May 2019 16:30,4\n18 May 2019 04:30,7",
        "# retrieved: 2020-01-01 09:00 EST\n20190516T0630,4\n20190517T1830,7",
        "#TZUTC+1|*|\n#LAYOUT(timestamp,value,status)|*|\n"
        "20190516073000 4 200\n20190517193000 7 200",
        "201905160630,4\n201905171830,7",
        "20190516 0630 4\n20190517 1830 7",
        "Date,Time,q\n16May2019,630,4\n17May2019,1830,7",
        "Date,Time (hrs),q\n16May2019,0630,4\n17May2019,1830,7",
        "Date,Time,q\n2019-05-16,063000,4\n2019-05-17,183000,7",
        "date,hour,q\n2019-05-16,6.5,4\n2019-05-17,18.5,7",
        "16MAY2019 0630,4\n17MAY2019 1830,7",
        "16. Mai 2019 06:30;4\n17. Mai 2019 18:30;7",
        "year,month,day,hour,minute,q\n2019,5,16,6,30,4\n2019,5,17,18,30,7",
        "#YY MM DD hh mm q\n#yr mo dy hr mn m3/s\n"
        "2019 05 16 06 30 4\n2019 05 17 18 30 7",
        "Tag;Monat;Jahr;Zeit;Q\n16;5;2019;06:30;4\n17;5;2019;18:30;7",
        "year,doy,hhmm,q\n2019,136,630,4\n2019,137,1830,7",
        "created,time,q\n2021-01-01,2019-05-16 06:30,4\n2021-01-02,2019-05-17 18:30,7",
        "date,stamp,q\n2019-05-16,2019-05-16 06:30,4\n2019-05-17,2019-05-17 18:30,7",
        "local,utc,q\n2019-05-16 08:30,2019-05-16 06:30,4\n"
        "2019-05-17 20:30,2019-05-17 18:30,7",
        "datetime,time,q\n2019-05-16 06:30,06:30,4\n2019-05-17 18:30,18:30,7",
        "time (hours since 2019-05-16 00:00),q\n6.5,4\n42.5,7",
        "date (yy-mm-dd),q\n19-05-16 06:30,4\n19-05-17 18:30,7",
    ],
)
def test_each_spelling_gives_the_same_instants(saved, text):
    series = read_series(saved(text))
    assert series.start == "2019-05-16T06:30:00"
    assert (series.times.tolist(), series.values.tolist()) == ([0, 1.5 * DAY], [4, 7])


@pytest.mark.parametrize(
    "text, times",
    [
        ("time (mm:ss),q\n0:30,4\n2:00,7", [30, 120]),
        ("date (dd/mm/yyyy),q\n01/02/2019,4\n02/02/2019,7", [0, DAY]),
        (f"date,time,q\n{A},06:00,4\n,07:00,7", [0, 3600]),
        ("time (hhmm),q\n0030,4\n0100,7", [1800, 3600]),
        ("day,time,q\n0,06:00,4\n1,03:00,7", [0.25 * DAY, 1.125 * DAY]),
        (f"date,q,max_dt,max_tm\n{A},4,,\n{B},7,2019-01-01,10:00", [0, DAY]),
        ("year,q\n2019,4\n2020,7", [0, 365 * DAY]),
        ('"time\n(min)","flow\nat weir",note\n0,4,"two\nlines"\n1,7,', [0, 60]),
        ('t,q,note\n0,4,"\n9,7,"', [0, 9]),
        (f"Datum:\n since:;Level:\n 1990-01-01;210,5\nValues:\n{A};4\n{B};7", [0, DAY]),
        (f"2019-01-01,2019-12-31\ndate,q\n{A},4\n{B},7", [0, DAY]),
        ("# nodata = 0\nt,q\n0,4\n9,7", [0, 9]),
        ("# Missing values: 4\nt,q\n0,4\n9,7", [0, 9]),
    ],
)
def test_times_are_found_in_any_layout(saved, text, times):
    series = read_series(saved(text))
    assert (series.times.tolist(), series.values.tolist()) == (times, [4, 7])


def test_a_decimal_comma_after_a_date_is_no_clock(saved):
    series = read_series(saved(f"{A} 1230,5\n{B} 1310,25"))
    assert series.values.tolist() == [1230.5, 1310.25]


def test_a_named_zone_follows_the_clocks_back(saved):
    path = saved("".join(f"2019-10-27 0{hour}:30,1\n" for hour in (1, 2, 2, 3)))
    with pytest.raises(InputError, match="line 3.*time_zone="):
        read_series(path)
    series = read_series(path, time_zone="Europe/Berlin")
    assert series.start == "2019-10-26T23:30:00"
    assert series.times.tolist() == [0, 3600, 7200, 10800]


@pytest.mark.parametrize(
    "text, words",
    [
        ("t,Q (1000 cfs)\n0,4\n9,7", "'1000 cfs'.*not known"),
        ("t,Q acre-feet\n0,4\n9,7", "'acre feet'.*not known"),
        ("t,q (cfs)\n0\n5,4\n9,7", "line 2.*has no value"),
        ("t,Q x 1000 cfs\n0,4\n9,7", "not known"),
        ("t,q,unit\n0,4,cfs\n9,7,buckets", "line 3.*'buckets'"),
        ("t,value,unit\n0,4,cfs\n9,7,ft", "line 3.*another kind"),
        (
            USGS.format("1_00060,2_00065", "Eqp,4", "Eqp,7"),
            "00060.*'Eqp'.*no other row",
        ),
        ("# NoData = 8888\nt,q\n0,4\n9,8888", "line 4.*declares as missing"),
        ("# -1 indicates missing data\nt,q\n0,4\n9,-1", "line 4.*declares"),
        (f"time,q\n{A} 00:00 IST,4\n{B} 00:00 IST,7", "line 2.*'IST'.*time_zone="),
        (f"time,q\n{A} 00:00 EST,4\n{B} 00:00,7", "line 3.*no time zone"),
        (f"a,b,q\n{A},2020-01-01,4\n{B},2020-03-01,7", "'a'.*'b'.*time_column="),
        (f"from,to,q\n{A},{B},4\n{B},2019-05-08,7", "'from'.*'to'.*time_column="),
        (f"date,time,q\n{A},0.25,4\n{B},0.5,7", "'time'.*no clock"),
        ("month,day,q\n1,1,4\n2,1,7", "no column holds its year"),
        ("year,month,day,q\n2019,2,28,4\n2019,2,29,7", "line 3.*no date"),
        (f"site,date,q\n1,{A},4\n2,{A},7", "line 3.*'site' shows several series"),
        (f"a,first,{A}\n{A},4\n{B},,M\n2019-05-08,5", "line 3: column 2 has no value"),
        ("t,Q gal/fortnight\n0,4\n9,7", "'gal/fortnight' may be a unit"),
        ("t,Q in kaf\n0,4\n9,7", "'kaf' may be a unit"),
        ("# Unit: buckets\nt,q\n0,4\n9,7", "'buckets'"),
        (USGS.format("1_00010", 4, 7), "parameter code 00010"),
        ("t,q\n0,4\n5,-777\n9,7", "line 3.*-777"),
        ("t,Q (m3/s),H (m)\n0,,4\n9,,7", "no number in column 'Q"),
        ("time,q\n1557100800,4\n1557104400,7", "may be dates"),
        (f"site,date,q\n1,{A},4\n2,{B},7", "line 3.*'site' shows"),
        ("Gauge:,A\n0,1\n1,2\nNote:\n3,4\n5,5\n9,7", "line 4: another table"),
        ("2019 5 6 3 4\n2019 5 7 8 7", "column 4 may hold hours"),
        ("Flows in cfs\nt,q\n0,4\n9,7", "mentions 'cfs'.*unit="),
        ("t,Q (en milliers de m3/s)\n0,4\n9,7", "not known"),
        ("t,Q (l/s par km2)\n0,4\n9,7", "not known"),
        ("t,q\n45352,4\n45383,7", "may be dates"),
        ("t q h\n0 4 1\n5 2\n9 7 3", "line 3: it has only 2 of 3"),
        ('t,q,note\n0,4,"a\n5,5,\n9,7,b"\n12,8,', "line 2: a quoted cell"),
        (f"# Time zone: IST\n{A},4\n{B},7", "'IST'.*time_zone="),
        ("<html>\n<p>Not found</p>", "web page"),
    ],
)
def test_an_error_names_the_cause(saved, text, words):
    with pytest.raises(InputError, match=words):
        read_series(saved(text))


@pytest.mark.parametrize(
    "text, words",
    [
        ("time_fortnights,q\n0,4\n9,7", "'fortnights' may be a unit"),
        ("Gauge 2 km below the weir\nt,level\n0,4\n9,7", "distance in 'km'"),
        ("name,t,q\na,0,4\nb,9,7\nTotal,9,11", "line 4.*left out"),
        ("t,q\n0,4\n#5,6\n9,7", "line 3.*left out as a comment"),
        (f"date,time,q\n{A},06:00,4\n{B},,7", "line 3.*00:00"),
        (f"time (LST),q\n{A} 06:00,4\n{B} 06:00,7", "'LST'.*UTC"),
        ("t,q\n0,1\ntime,h\n0,4\n5,5\n9,7", "line 3: another table"),
    ],
)
def test_a_warning_names_the_doubt(saved, text, words):
    with pytest.warns(InputWarning, match=words):
        assert read_series(saved(text)).values[-1] == 7


def test_advice_that_was_followed_is_not_given_again(saved):
    path = saved("t,a,b\n0,1,-\n9,2,-")
    with pytest.raises(InputError, match="no other row has a value in it either.$"):
        read_series(path, column="b", missing="skip")
    with pytest.raises(InputError, match="'gal'.*not known") as error:
        read_series(path, column="a", unit="gal")
    assert "Give unit=" not in str(error.value)


@pytest.mark.parametrize(
    "depths, start, total",
    [("ending", 0, 9e-3), ("starting", 600, 9e-3), ("cumulative", 600, 2e-3)],
)
def test_depths_of_rain_become_rates(saved, depths, start, total):
    path = saved("time (min),rain (mm)\n10,2\n20,3\n30,4")
    with pytest.raises(InputError, match="unit of length.*depths="):
        basin(rain=read_series(path))
    with pytest.raises(InputError, match="'mm'.*depths="):
        basin(rain=str(path))
    rain = read_series(path, depths=depths)
    fallen = np.diff(rain.times) @ (rain.values[1:] + rain.values[:-1]) / 2
    assert (rain.times[0], fallen) == (start, pytest.approx(total, rel=1e-12))
    basin(rain=rain)


def test_a_unit_that_is_given_is_used_or_named(saved):
    path = saved("discharge,level\n0,50\n8,150")
    assert cche2d.read_rating_curve(path, unit="cm").levels.tolist() == [0.5, 1.5]
    with pytest.raises(InputError, match="not that of column 'level'"):
        cche2d.read_rating_curve(path, unit="cfs")
    with pytest.warns(InputWarning, match="not applied"):
        cche2d.read_table(path, unit="cm")


@pytest.mark.parametrize("from_1904", [False, True])
@pytest.mark.parametrize(
    "titles, first, second, start",
    [
        (["time (h)"], [0], [25], None),
        (["time"], [timedelta(0)], [timedelta(hours=25)], None),
        (["date"], [datetime(2019, 5, 6)], [datetime(2019, 5, 7, 1)], A),
        (["date", "time"], [datetime(2019, 5, 6), time(0)], [B, time(1)], A),
    ],
)
def test_a_workbook_is_a_table(tmp_path, titles, first, second, start, from_1904):
    rows = [["Weir"], [], [*titles, "Q\n(l/s)"], [*first, 1.234], [*second, "2,5"]]
    sheets = {"About": [["Surveyed in", 2019]], "Flow": [[None, *row] for row in rows]}
    series = read_series(write_workbook(tmp_path / "a.xlsx", sheets, from_1904))
    assert series.start == (start and f"{start}T00:00:00")
    assert series.times.tolist() == [0, 90000]
    assert series.values == pytest.approx([1.234e-3, 2.5e-3], rel=1e-12)


@pytest.mark.parametrize("from_1904, day", [(0, 43591), (1, 42129), ("true", 42129)])
@pytest.mark.parametrize("title, bare", [("time", 1), ("time", 7), ("date", 8)])
def test_a_count_of_days_is_a_date(tmp_path, from_1904, day, title, bare):
    dates = [datetime(2019, 5, 6) + timedelta(hours=8 * n) for n in range(8)]
    dates[:bare] = [day + n / 3 for n in range(bare)]
    rows = [[title, "q"], *([date, 4] for date in dates)]
    series = read_series(write_workbook(tmp_path / "a.xlsx", {"Q": rows}, from_1904))
    assert series.start == f"{A}T00:00:00"
    assert series.times.tolist() == [8 * 3600 * n for n in range(8)]


def test_a_rating_without_a_header_needs_its_column(saved):
    with pytest.raises(InputError, match="column=1 or column=2"):
        cche2d.read_rating_curve(saved("1,0\n2,8"))
    rating = cche2d.read_rating_curve(saved("1,0\n2,8"), column=2)
    assert rating.discharges.tolist() == [0, 8]


def test_a_point_among_decimal_commas_may_group_thousands(tmp_path):
    rows = [["t", "q"], [0, "12,5"], [9, "2.400"]]
    path = write_workbook(tmp_path / "a.xlsx", {"Flow": rows})
    with pytest.raises(InputError, match="row 3.*'2.400'.*decimal="):
        read_series(path)
    assert read_series(path, decimal=",").values.tolist() == [12.5, 2400]


def test_a_workbook_names_its_sheets_and_rows(tmp_path):
    sheets = {"Up": [[0, 1], [9, 2]], "Down": [["a", "q"], [0, None], [5, 3], [9, 4]]}
    path = write_workbook(tmp_path / "a.xlsx", sheets)
    with pytest.raises(InputError, match="sheet= one of 'Up', 'Down'"):
        read_series(path)
    assert read_series(path, sheet=1).values.tolist() == [1, 2]
    with pytest.raises(InputError, match="sheet 'Down', row 2: column 'q' has no"):
        read_series(path, sheet="down")
    path.write_bytes(bytes.fromhex("d0cf11e0a1b11ae1") + bytes(600))
    with pytest.raises(InputError, match="old .xls workbook or one with a password"):
        read_series(path)


@pytest.mark.parametrize(
    "line, words",
    [
        (r'rain = "data\new\t.csv"', "backslash"),
        (r'rain = "data\gauge.csv"', "line 1.*backslash"),
        ("rain = " + "[" * 40 + "]" * 40, "nested more than 24 deep.$"),
    ],
)
def test_a_case_file_names_its_fault(tmp_path, line, words):
    mesh = '[mesh]\ntype = "rectangle"\nlength = 9\nwidth = 9\ncells = [2, 2]'
    (tmp_path / "case.toml").write_text(f"{line}\n{mesh}")
    with pytest.raises(InputError, match=words):
        cche2d.open_case(tmp_path / "case.toml")


def test_a_case_file_may_have_comments_in_windows_1252(tmp_path):
    mesh = '[mesh]\ntype = "rectangle"\nlength = 9\nwidth = 9\ncells = [2, 2]'
    (tmp_path / "case.toml").write_text(f"# Köln\n{mesh}\nbed = 3 # m ü. NN", "cp1252")
    assert (cche2d.open_case(tmp_path / "case.toml").mesh.bed == 3).all()


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_a_million_rows_take_under_200_mb(saved):
    dates = np.datetime64("2000-01-01T00:00:00") + 900 * np.arange(1_000_000)
    path = saved("time,q (cfs)\n" + ",123.45\n".join(dates.astype(str)) + ",1")
    script = (
        "import sys, cche2d; print(cche2d.read_series(sys.argv[1]).times[-1]);"
        "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    )
    output = subprocess.check_output([sys.executable, "-c", script, path], text=True)
    last, kilobytes = map(float, output.split())
    assert last == 900 * 999_999
    assert kilobytes < 200e6 / 1024
