"""Random series and terrains, written in random spellings, come back as they were."""

import random
import warnings
from datetime import datetime, timedelta

import numpy as np
import pytest
import rasterio
from workbooks import write_workbook

import cche2d

pytestmark = pytest.mark.filterwarnings("error::cche2d.InputWarning")

FLOWS = {"m3/s": 1, "m³/s": 1, "l/s": 1e-3, "cfs": 0.3048**3, "m3/h": 1 / 3600}
LENGTHS = {"m": 1, "cm": 0.01, "ft": 0.3048}
DURATIONS = {"s": 1, "min": 60, "h": 3600, "days": 86400}
ZONES = {"UTC": 0, "EST": -5, "CEST": 2, "GMT-03:30": -3.5, "UTC+10": 10}
TITLES = "{} ({})", "{} [{}]", "{}_{}", "{} in {}", "{}, {}", "{}\n({})"
# The titles of their columns, and how each is written.
DATES = [
    {"time": "%Y-%m-%dT%H:%M:%S"},
    {"time": "%Y/%m/%d %H:%M"},
    {"time": "%d.%m.%Y %H:%M"},
    {"time": "%m/%d/%Y %I:%M %p"},
    {"time": "%d/%m/%y %H:%M"},
    {"time": "%d-%b-%Y %H:%M"},
    {"time": "%B %d, %Y %H:%M"},
    {"time": "%Y%m%d%H%M"},
    {"time": "%Y%m%dT%H%M%S"},
    {"date": "%Y-%m-%d", "time": "%H:%M:%S"},
    {"date": "%d%b%Y", "time": "%H%M"},
    {"date": "%Y%m%d", "time": "%H%M%S"},
    {"year": "%Y", "month": "%m", "day": "%d", "hour": "%H", "minute": "%M"},
    {"year": "%Y", "doy": "%j", "hhmm": "%H%M"},
]
SPLICES = [
    b"",
    b"-",
    b'"',
    b"\n",
    b",",
    b";",
    b"\0",
    b"9e99",
    b"#",
    b":",
    b"\xff",
    b" ",
]


def save_table(rng, folder, notes, titles, rows):
    """As a workbook, or as text with any delimiter, decimal mark and encoding."""
    if rng.random() < 0.15:
        lines = [*([note] for note in notes), titles, *rows]
        return write_workbook(folder / "table.xlsx", {"Data": lines})
    delimiter = rng.choice([",", ";", "\t", "|", "   "])
    mark, quotes_all = rng.choice(".,"), rng.random() < 0.2
    number = rng.choice(["{:.12f}", "{:.14e}", "{:.14E}"])

    def cell(value):
        text = (
            value if isinstance(value, str) else number.format(value).replace(".", mark)
        )
        needs_quotes = quotes_all or delimiter[0] in text or "\n" in text
        return f'"{text}"' if needs_quotes else text

    if delimiter == "   ":
        titles = [title.replace("\n", " ") for title in titles]
    lines = [rng.choice(["# ", ""]) + note for note in notes]
    lines += [delimiter.join(map(cell, row)) for row in (titles, *rows)]
    text = "\n".join(lines).replace("\n", rng.choice(["\n", "\r\n", "\r"]))
    encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"])
    (folder / "table.csv").write_bytes(text.encode(encoding))
    return folder / "table.csv"


def random_times(rng, seconds, notes):
    """The titles and cells of their columns, and the start in UTC."""
    if rng.random() < 0.2:
        unit = rng.choice(list(DURATIONS))
        title = rng.choice(TITLES).format("time", unit)
        return [title], [[time / DURATIONS[unit]] for time in seconds], None
    # A day after the 12th shows which of day and month comes first.
    day = rng.randint(1960, 2040), rng.randint(1, 12), rng.randint(14, 27)
    start = datetime(*day, rng.randrange(24), rng.randrange(60))
    zone, formats = rng.choice(list(ZONES)), rng.choice(DATES)
    local = [start + timedelta(seconds=time, hours=ZONES[zone]) for time in seconds]
    titles = list(formats)
    rows = [[date.strftime(each) for each in formats.values()] for date in local]
    place = rng.choice(["notes", "column", "title", "cell"])
    if place == "title" and titles[-1] == "time":
        titles[-1] = f"time ({zone})"
    elif place == "cell" and ":" in rows[0][-1]:
        rows = [[*row[:-1], f"{row[-1]} {zone}"] for row in rows]
    elif place == "column":
        titles, rows = [*titles, "tz"], [[*row, zone] for row in rows]
    else:
        notes.append(f"Time zone: {zone}")
    return titles, rows, start.isoformat()


def random_series(rng, folder):
    """Its file, times, values and start."""
    step = 60 * rng.choice([1, 15, 60, 1440])
    seconds = [n * step for n in range(rng.randint(2, 30))]
    flows = [rng.uniform(0.1, 900) for _ in seconds]
    notes = rng.choice([[], ["Gauge at Köln"]])
    titles, rows, start = random_times(rng, seconds, notes)
    unit, place = rng.choice(list(FLOWS)), rng.choice(["title", "column", "notes"])
    rows = [[*row, flow / FLOWS[unit]] for row, flow in zip(rows, flows)]
    titles.append(
        rng.choice(TITLES).format("flow", unit) if place == "title" else "flow"
    )
    if place == "column":
        titles, rows = [*titles, "unit"], [[*row, unit] for row in rows]
    elif place == "notes":
        notes.append(f"Unit: {unit}")
    return save_table(rng, folder, notes, titles, rows), seconds, flows, start


def random_terrain(rng, folder):
    """Its file and options, and x, y and z of its points."""
    rows, columns, size = rng.randint(2, 6), rng.randint(2, 6), rng.choice([0.5, 2, 30])
    left, top = rng.randint(200_000, 800_000), rng.randint(100_000, 6_000_000)
    column, row = np.meshgrid(np.arange(columns) + 0.5, np.arange(rows) + 0.5)
    x, y = left + size * column, top - size * row
    z = np.reshape([rng.uniform(-50, 900) for _ in range(x.size)], x.shape)
    unit, positive = rng.choice(list(LENGTHS)), rng.choice(["up", "down"])
    written = z / LENGTHS[unit] * (1 if positive == "up" else -1)
    options = {"unit": unit, "xy_unit": "m", "positive": positive}
    kind = rng.choice(["asc", "tif", "2dm", "table", "table", "table"])
    path = folder / f"terrain.{kind}"
    path.unlink(missing_ok=True)  # GDAL will not write over a damaged file.
    points = list(zip(*(axis.ravel().tolist() for axis in (x, y, written))))
    if kind == "asc":
        corner = f"xllcorner {left}\nyllcorner {top - rows * size}"
        centre = f"XLLCENTER {x.min()}\nYLLCENTER {y.min()}"
        head = f"ncols {columns}\nnrows {rows}\n{rng.choice([corner, centre])}"
        np.savetxt(path, written, header=f"{head}\ncellsize {size}", comments="")
    elif kind == "tif":
        place = {"transform": rasterio.Affine(size, 0, left, 0, -size, top)}
        with rasterio.open(
            path, "w", "GTiff", columns, rows, 1, dtype="float64", **place
        ) as file:
            file.write(written, 1)
    elif kind == "2dm":
        cards = [f"ND {n} {a} {b} {c}" for n, (a, b, c) in enumerate(points, 1)]
        for n in np.arange(1, x.size + 1).reshape(x.shape)[:-1, :-1].flat:
            cards.append(f"E4Q {n} {n} {n + columns} {n + columns + 1} {n + 1} 1")
        path.write_text("\n".join(["MESH2D", *cards]), rng.choice(["ascii", "utf-16"]))
    else:
        names = rng.choice(["x y z", "Easting Northing Elevation", "UTM_E UTM_N bed"])
        units, order = ["m", "m", options.pop("unit")], rng.sample(range(3), 3)
        titles = [rng.choice(TITLES).format(names.split()[n], units[n]) for n in order]
        cells = [
            [f"P{k}", *(point[n] for n in order)] for k, point in enumerate(points)
        ]
        path = save_table(rng, folder, [], ["name", *titles], cells)
    return path, options, (x, y, z)


def damage(rng, path):
    data = path.read_bytes()
    for _ in range(rng.randint(1, 3)):
        start = rng.randrange(len(data) + 1)
        end = start + rng.choice([0, 1, 1, 4, 30, len(data)])
        data = data[:start] + rng.choice(SPLICES) + data[end:]
    path.write_bytes(data)


def test_a_series_comes_back(tmp_path):
    for seed in range(600):
        path, seconds, flows, start = random_series(random.Random(seed), tmp_path)
        series = cche2d.read_series(path)
        assert series.start == start, seed
        assert series.times == pytest.approx(seconds, abs=1e-6), seed
        assert series.values == pytest.approx(flows, rel=1e-10), seed


def test_a_terrain_comes_back(tmp_path):
    for seed in range(200):
        path, options, (x, y, z) = random_terrain(random.Random(seed), tmp_path)
        levels = cche2d.read_terrain(path, **options)(x, y)
        assert levels == pytest.approx(z, abs=1e-6), seed


@pytest.mark.parametrize(
    "write, read",
    [(random_series, cche2d.read_series), (random_terrain, cche2d.read_terrain)],
)
def test_a_damaged_file_is_read_or_refused_by_name(tmp_path, write, read):
    refused = 0
    for seed in range(500):
        rng = random.Random(seed)
        path = write(rng, tmp_path)[0]
        damage(rng, path)
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", cche2d.InputWarning)
                read(path)
        except cche2d.InputError as error:
            assert path.name in str(error), seed
            refused += 1
    assert refused > 200
