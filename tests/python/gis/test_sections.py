"""A channel keeps its shape and place, however far each section reaches beyond it."""

import numpy as np
import pytest

from cche2d import InputError, Terrain, read_terrain

CHANNEL = [(-15, 4), (-10, 0), (10, 0), (15, 4)]
PLAIN = [(-40, 4), *CHANNEL, (400, 4)]
VALLEY = [(-200, 30), (-100, 4.2), *CHANNEL, (300, 4.1), (400, 25)]
PIT = [*PLAIN[:-1], (200, 4), (210, -1), (230, -1), (240, 4), (400, 4)]
LINE = [(0, 0), (1000, 0)]
X, Y = np.meshgrid(np.linspace(5, 995, 34), np.linspace(-14, 14, 15))
BED = 10 - X / 1000 + np.interp(Y, *np.transpose(CHANNEL))


def survey(wide, places):
    profiles = [wide if n in places else CHANNEL for n in range(6)]
    return [
        np.array([(200 * n, y, 10 - 0.2 * n + z) for y, z in profile])
        for n, profile in enumerate(profiles)
    ]


@pytest.mark.parametrize("line", [None, LINE])
@pytest.mark.parametrize("places", [[0], [3], [1, 2, 3], [0, 1, 2, 4, 5]])
@pytest.mark.parametrize(
    "wide",
    [
        PLAIN,
        VALLEY,
        PIT,
        [(-65, 14), *CHANNEL, (315, 64)],
        [(-200, -2), (-25, -1), (-18, 4), *CHANNEL, (18, 4), (25, 2), (400, 2)],
    ],
    ids=["plain", "valley", "pit", "hillside", "perched"],
)
def test_wide_sections_leave_the_channel_as_it_is(wide, places, line):
    terrain = Terrain.from_sections(survey(wide, places), line)
    assert terrain(X, Y) == pytest.approx(BED, abs=1e-4)


def test_the_plain_of_a_wide_section_is_kept():
    assert Terrain.from_sections(survey(PLAIN, [3]))(600, 390) == pytest.approx(13.4)


def test_a_channel_that_widens_is_joined_end_to_end():
    wide = [(3 * y, 1.5 * z) for y, z in CHANNEL]
    terrain = Terrain.from_sections(survey(wide, [1]))
    # Halfway it is twice as wide, and 5 m deep.
    assert terrain(100, [20, 25, 29]) == pytest.approx([9.9, 12.4, 14.4], abs=1e-4)


def test_a_plain_does_not_cover_the_channel_across_a_bend():
    sections = []
    for n, turn in enumerate(np.radians(np.arange(0, 181, 15))):
        y, z = np.transpose(PLAIN if n == 0 else CHANNEL)
        sections.append(np.c_[(100 - y) * np.cos(turn), (100 - y) * np.sin(turn), z])
    turns = np.radians(np.arange(1, 180))
    bed = Terrain.from_sections(sections)(100 * np.cos(turns), 100 * np.sin(turns))
    assert bed == pytest.approx(0, abs=1e-4)


def test_stations_have_their_channel_on_the_centerline(tmp_path):
    def read(wide):
        points = np.concatenate(survey(wide, [3]))
        rows = sorted((1000 - x, 500 - y, z) for x, y, z in points)
        header = "river station,station,elevation"
        np.savetxt(tmp_path / "a.csv", rows, "%g", ",", header=header, comments="")
        return Terrain.from_sections(tmp_path / "a.csv", LINE)

    assert read(PLAIN)(X, Y) == pytest.approx(BED, abs=1e-4)
    with pytest.raises(InputError, match="x = 600.*several channels"):
        read(PIT)


def test_sections_out_of_order_are_refused():
    sections = survey(CHANNEL, [])
    with pytest.raises(InputError, match="turns back.*x = 1000, y = 0"):
        Terrain.from_sections(sections[:2] + sections[3:] + [sections[2]])


def test_a_riv_file_is_sorted_and_trimmed_as_in_iric(tmp_path):
    text = "#survey\n10 0 20 0 0\n0.5 200 20 200 0\n9 100 20 100 0\n#x-section\n"
    text += "10 3\n0 4 10 0 20 4\n0.5 3\n0 4 10 0 20 4\n"
    text += "9 4 1 2 2 3\n20 4 0 4 25 -9 10 -2\n"
    (tmp_path / "a.riv").write_text(text)
    bed = read_terrain(tmp_path / "a.riv")([50, 100, 150, 100], [10, 10, 10, -3])
    assert bed == pytest.approx([-1, -2, -1, np.nan], abs=1e-4, nan_ok=True)
