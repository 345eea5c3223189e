"""Terrain that is finer than the mesh."""

import numpy as np
import pytest
import rasterio
from programs import LAB_DATA, needs_data
from rivers import G, assert_conserved

import cche2d
from cche2d import Discharge, InputError, Mesh, Model, NormalDepth, Stage, Subgrid


def turned(x, y, angle, middle):
    """Along a heading, and across it, as one complex number."""
    return (x + 1j * y - middle) / np.exp(1j * np.radians(angle))


def bumps(x, y):
    return 0.3 * np.sin(x / 7) * np.cos(y / 9) + 0.2 * np.sin((x + y) / 23)


def on_fine(bed, samples=10, **settings):
    mesh = Mesh.rectangle(400, 400, (20, 20), bed)
    return Model(mesh, subgrid=Subgrid(bed, samples), **settings)


def raster_of(model, name, path):
    model.write_raster(path, name)
    with rasterio.open(path) as file:
        x, y = file.transform * np.meshgrid(
            *(np.arange(n) + 0.5 for n in file.shape[::-1])
        )
        return x, y, file.read(1, masked=True)


@pytest.mark.parametrize("angle, offset", [(0, 0), (0, 7), (20, 0), (45, 0), (45, 7)])
def test_a_channel_half_a_cell_wide_carries_mannings_discharge(angle, offset):
    middle, heading = 500 + (500 + offset) * 1j, np.exp(1j * np.radians(angle))

    def bed(x, y):
        local = turned(x, y, angle, middle)
        return 3 * (abs(local.imag) > 5) - 1e-3 * local.real

    def line(distance):
        ends = middle + heading * (distance + np.array([-60j, 60j]))
        return np.column_stack([ends.real, ends.imag])

    discharge = 10 * np.sqrt(1e-3) / 0.03  # at a depth of 1 m
    ends = [Discharge(line(-420), discharge), NormalDepth(line(420), 1e-3)]
    mesh = Mesh.rectangle(1000, 1000, (50, 50), bed)
    model = Model(mesh, subgrid=Subgrid(bed, 20), boundaries=ends)
    model.run(20_000)
    places = middle + heading * np.linspace(-300, 100, 21)
    depth = model.sample("depth", places.real, places.imag).mean()
    assert depth ** (-5 / 3) == pytest.approx(1, abs=0.1)
    assert_conserved(model)


@pytest.mark.parametrize("cells_across", [5, 10, 20])
def test_a_channel_and_its_plains_carry_mannings_discharge(cells_across):
    def depth(y):
        return 0.5 + 3 * np.exp(-(((y - 190) / 50) ** 4))

    def bed(x, y):
        return -5e-4 * x - depth(y)

    across = np.linspace(0.05, 399.95, 4000)
    discharge = 400 * np.mean(depth(across) ** (5 / 3)) * np.sqrt(5e-4) / 0.03
    model = Model(
        Mesh.rectangle(20_000, 400, (100, cells_across), bed),
        subgrid=Subgrid(bed, 20),
        turbulence=None,
        boundaries=[Discharge("west", discharge), Stage("east", -10)],
    )
    model.spin_up()
    assert model.sample("surface", 8000, 190) == pytest.approx(-4, abs=0.008)


@pytest.mark.parametrize("angle", [0, 17, 45, 80, 128])
def test_an_embankment_a_fifth_of_a_cell_wide_holds(tmp_path, angle):
    def beyond(x, y):
        return turned(x, y, angle, 203 + 198j).real

    def bed(x, y):
        return np.where(abs(beyond(x, y)) <= 2, 2, bumps(x, y))

    place = 203 + 198j - 100 * np.exp(1j * np.radians(angle))
    model = on_fine(bed, sources=[cche2d.Source((place.real, place.imag), 20)])
    model.run(6000)
    assert_conserved(model)
    x, y, depth = raster_of(model, "depth", tmp_path / "depth.tif")
    assert depth.mask[beyond(x, y) > -2].all()
    assert depth.filled(0)[beyond(x, y) < -3].mean() > 1.3
    assert depth.mask[beyond(x, y) < -3].mean() < 0.003


@pytest.mark.parametrize("angle", [10, 45, 200])
@pytest.mark.parametrize("roughness", [0, 1])
def test_a_lake_that_starts_behind_an_embankment_stays_there(angle, roughness):
    def beyond(x, y):
        return turned(x, y, angle, 203 + 198j).real

    def bed(x, y):
        return np.where(abs(beyond(x, y)) <= 2, 2, roughness * bumps(x, y))

    model = on_fine(bed, surface=lambda x, y: np.where(beyond(x, y) < 0, 1.9, -9))
    model.run(3600)
    behind = beyond(model.mesh.cell_x, model.mesh.cell_y) > 15
    assert not model.get_field("depth", "cells")[behind].any()
    assert model.get_field("speed").max() < 1e-10


def test_a_sill_within_a_cell_passes_no_more_than_critical_flow():
    def bed(x, y):
        return np.where(abs(x - 207) < 2, 2.0, 0.0)

    ends = [Stage("west", 2.5), Stage("east", 1)]
    model = on_fine(
        bed, surface=lambda x, y: np.where(x < 200, 2.5, 1), boundaries=ends
    )
    model.run(3000)
    critical = 400 * (2 / 3) ** 1.5 * np.sqrt(G) * 0.5**1.5
    assert 0.7 * critical < model.discharge("west") < 1.03 * critical


# The plain at its inlet joins the river and parts from it, in a cycle of 20 s.
CYCLES = pytest.param(85, marks=pytest.mark.xfail(strict=True, raises=AssertionError))


@pytest.mark.parametrize("seed", [*range(6), 24, 36, CYCLES])
def test_a_slow_flood_over_hummocks_takes_long_steps(seed):
    random = np.random.default_rng(seed)
    waves = random.normal(0, 0.05, (10, 2))
    phases = random.uniform(0, 2 * np.pi, 10)

    def bed(x, y):
        off = abs(y - 200 - 60 * np.sin(x / 70))
        humps = sum(np.sin(a * x + b * y + c) for (a, b), c in zip(waves, phases))
        return 1.5 * np.tanh((off - 25) / 8) + 0.2 * humps - 3e-3 * x

    flood = Discharge("west", cche2d.Series([0, 86_400], [120, 600]))
    model = on_fine(bed, boundaries=[flood, Stage("east", 0)])
    model.spin_up()
    first = model.steps
    while model.time < 80_000:
        model.step()
        assert model.steps < first + 600


@needs_data
@pytest.mark.parametrize("spacing, angle", [(12, 17), (14, 45), (16, 70)])
def test_the_inn_is_hardly_faster_than_on_a_fine_mesh(spacing, angle):
    """On plain 3 m cells this stretch has up to 3.7 m/s."""
    folder = LAB_DATA / "inn-terrain"
    terrain = cche2d.read_terrain(folder / "bed.asc")
    inlet, outlet = cche2d.read_shapes(folder / "open_boundaries.csv")
    mesh = Mesh.from_terrain(terrain, spacing, angle=angle)
    ends = [Discharge(inlet, 150), NormalDepth(outlet, 1.5e-3)]
    model = Model(mesh, subgrid=terrain, boundaries=ends)
    assert model.spin_up().converged
    in_stretch = (315_350 < mesh.x) & (mesh.x < 316_750)
    assert model.get_field("speed")[in_stretch].max() < 5


def test_still_water_stays_still_and_is_mapped_on_the_fine_terrain(tmp_path):
    model = on_fine(bumps, surface=0.1, tracer=cche2d.Tracer(initial=1))
    model.run(1e4)
    assert model.get_field("speed").max() < 1e-10
    x, y, depth = raster_of(model, "max_depth", tmp_path / "depth.tif")
    assert depth.shape == (200, 200)
    right = np.maximum(0.1 - bumps(x, y), 0)
    assert abs(depth - right).max() < 1e-4
    assert model.budget().stored == pytest.approx(4 * right.sum(), rel=0.01)
    wet = model.get_field("depth", "cells") > 0
    assert model.get_field("surface", "cells")[wet] == pytest.approx(0.1, abs=1e-12)


def test_a_curved_mesh_gives_the_levels_of_a_fine_one():
    def bed(x, y):
        return 2.5 * (
            1 - np.exp(-(((np.hypot(x, y) - 300) / 18) ** 2))
        ) - 0.3 * np.arctan2(y, x)

    def levels(cells, **settings):
        angles = np.linspace(0, 2, 12)
        line = 300 * np.column_stack([np.cos(angles), np.sin(angles)])
        ends = [Discharge("west", 25), NormalDepth("east", 1e-3)]
        model = Model(Mesh.channel(line, 90, cells, bed), boundaries=ends, **settings)
        model.spin_up(1e-4)
        return model.sample("surface", *line[2:-2].T)

    assert levels((20, 3), subgrid=bed) == pytest.approx(levels((100, 45)), abs=0.04)


def flooding(**settings):
    def bed(x, y):
        return bumps(x, y) - x / 500

    ends = [Discharge("west", 30, span=(8, 12), tracer=1), NormalDepth("east", 2e-3)]
    return on_fine(bed, boundaries=ends, rain=1e-5, **settings)


def test_water_and_tracer_are_conserved_and_a_checkpoint_holds_the_tables(tmp_path):
    model = flooding()
    model.run(600)
    model.save(tmp_path / "model")
    loaded = cche2d.load(tmp_path / "model")
    model.run(1500), loaded.run(1500)
    assert_conserved(model)
    assert abs(model.budget("tracer").error) < 1e-10 * 30 * 1500
    assert (loaded.get_field("tracer") == model.get_field("tracer")).all()
    depths = [each.sample("depth", np.arange(400), 204) for each in (loaded, model)]
    assert (depths[0] == depths[1]).all() and depths[0].any()


def test_threads_give_the_same_bits():
    one, two = flooding(threads=1), flooding(threads=2)
    one.run(600), two.run(600)
    assert (one.get_field("u") == two.get_field("u")).all()


@pytest.mark.parametrize("subgrid", ['"bed.asc"', '{bed = "bed.asc", samples = 4}'])
def test_a_case_file_names_its_terrain(tmp_path, subgrid):
    header = "ncols 8\nnrows 4\nxllcorner 0\nyllcorner 0\ncellsize 1\n"
    rows = ["5 5 5 5 5 5 5 5", "0 0 0 0 0 0 0 0", "5 5 5 5 5 5 5 5", "5 5 5 5 5 5 5 5"]
    (tmp_path / "bed.asc").write_text(header + "\n".join(rows))
    mesh = '[mesh]\ntype = "rectangle"\nlength = 8\nwidth = 4\ncells = [2, 1]'
    (tmp_path / "case.toml").write_text(f"surface = 2\nsubgrid = {subgrid}\n{mesh}")
    model = cche2d.open_case(tmp_path / "case.toml")
    assert model.budget().stored == pytest.approx(16)
    assert model.sample("depth", [3, 3], [2.5, 0.5]) == pytest.approx([2, 0])


@pytest.mark.parametrize("subgrid", ['"bed.asc"', '{file = "bed.asc", unit = "m"}'])
@pytest.mark.parametrize("length, levels", [(2, [0, 1, 3, 4]), (4, [0, 4, 4, 4])])
def test_coarse_pixels_are_interpolated_and_fine_ones_are_not(
    tmp_path, subgrid, length, levels
):
    """One cell of 4 samples, on pixels of 1 m: a column at 0, and the rest at 4."""
    header = f"ncols {length}\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 1\n"
    (tmp_path / "bed.asc").write_text(header + 2 * f"0{' 4' * (length - 1)}\n")
    mesh = f'{{type = "rectangle", length = {length}, width = 2, cells = [1, 1]}}'
    case = f"surface = 5\nsubgrid = {subgrid}\nmesh = {mesh}"
    (tmp_path / "case.toml").write_text(case)
    x = (np.arange(4) + 0.5) * length / 4
    depths = cche2d.open_case(tmp_path / "case.toml").sample("depth", x, 0.75)
    assert depths == pytest.approx(5 - np.array(levels), abs=1e-4)


@pytest.mark.parametrize(
    "act, message",
    [
        (lambda: on_fine(bumps).set_field("bed", 1), "bed cannot be set"),
        (lambda: on_fine(bumps).copy(subgrid=None), "cannot be replaced"),
        (lambda: on_fine(bumps, samples=1), "from 2 to 250"),
        (lambda: Model(Mesh.rectangle(9, 9, (3, 3)), subgrid=3), "must be a Terrain"),
        (
            lambda: Model(
                Mesh.rectangle(9, 9, (3, 3)),
                subgrid=lambda x, y: np.where(x < 6, 0, np.nan),
            ),
            "no data in the active cell at row 0, column 2",
        ),
    ],
)
def test_what_cannot_work_is_refused(act, message):
    with pytest.raises(InputError, match=message):
        act()


def test_a_river_hardly_stirs_the_pond_behind_a_dry_levee():
    """The two share the levee's nodes. The river runs at 1 m/s."""

    def bed(x, y):
        return -5e-4 * x * (y < 80) + 5 * (abs(y - 80) < 6) - 2 * (y > 86)

    ends = [Discharge("west", 100, span=(0, 4)), NormalDepth("east", 5e-4, span=(0, 4))]
    model = Model(
        Mesh.rectangle(600, 220, (30, 11), bed),
        subgrid=Subgrid(bed, 20),
        surface=lambda x, y: np.where(y < 80, 1.2, 0.2),
        boundaries=ends,
        turbulence=None,
    )
    model.run(2000)
    assert abs(model.discharge([(300, 80), (300, 100)])) < 0.02 * 20 * 2.2
