"""Banks retreat at k (τ − τ_c), or make up their scour, on cells of any size."""

import pickle

import numpy as np
import pytest
from rivers import G, rough_valley

import cche2d
from cche2d import Discharge, NormalDepth, Sediment

LENGTH, WIDTH, HEIGHT, DEPTH, SLOPE, MANNING = 320, 80, 3, 2, 1e-3, 0.03
STRESS, THRESHOLD = 1000 * G * DEPTH * SLOPE, 5
DURATION, FACTOR = 3600, 100
STILL = {"bed_load_factor": 0, "suspended": False, "sliding": False}
MUD = {"fall_velocity": 5e-4, "critical_stress": 100, "erodibility": 1e-4}


def law(retreat):
    """The settings that give this retreat (m) under the stress of uniform flow."""
    return {
        "bank_erodibility": retreat / ((STRESS - THRESHOLD) * DURATION * FACTOR),
        "bank_critical_stress": THRESHOLD,
        "morphological_factor": FACTOR,
    }


class Canal:
    """Straight, at an angle to square cells. Its banks go `run` out for 1 up."""

    def __init__(self, cell, angle=0, run=2, depth=DEPTH):
        self.turn, self.run, self.depth = np.exp(1j * np.radians(angle)), run, depth
        reach = WIDTH / 2 + 24
        corners = self.turn * (np.array([0, LENGTH]) + 1j * np.c_[[-reach, reach]])
        x, y = np.meshgrid(
            *(
                cell * np.arange(np.floor(v.min() / cell), np.ceil(v.max() / cell) + 1)
                for v in (corners.real, corners.imag)
            )
        )
        self.mesh = cche2d.Mesh(x, y, self.bed(x, y))
        self.along, self.across = self.place(x, y)
        self.middle = abs(self.along - LENGTH / 2) < LENGTH / 4

    def place(self, x, y):
        place = (x + 1j * y) / self.turn
        return place.real, place.imag

    def bed(self, x, y):
        along, across = self.place(x, y)
        return np.clip((abs(across) - WIDTH / 2) / self.run, 0, HEIGHT) - SLOPE * along

    def line(self, along):
        ends = self.turn * (along + 1j * np.array([-1, 1]) * (WIDTH / 2 + 24))
        return np.c_[ends.real, ends.imag]

    def model(self, sediment, **settings):
        across = self.turn * 1j * np.arange(-63.95, 64, 0.1)
        depths = np.maximum(self.depth - self.bed(across.real, across.imag), 0)
        flow = 0.1 * (depths ** (5 / 3)).sum() * SLOPE**0.5 / MANNING
        model = cche2d.Model(
            self.mesh,
            surface=lambda x, y: self.depth - SLOPE * self.place(x, y)[0],
            friction=cche2d.Manning(MANNING),
            boundaries=[
                Discharge(self.line(0), flow),
                NormalDepth(self.line(LENGTH), SLOPE),
            ],
            sediment=sediment,
            **settings,
        )
        model.spin_up()
        return model

    def eroded(self, sediment, **settings):
        model = self.model(sediment, **settings)
        model.run(model.time + DURATION)
        assert_classes_conserved(model)
        return model

    def retreat(self, model, side=1):
        """The volume that a bank has lost, over its height and length (m)."""
        change = model.get_field("bed_change")
        lost = -np.minimum(change, 0)[self.middle & (side * self.across > 0)].sum()
        strip = self.middle & (abs(self.across - 1e-6) < WIDTH / 2)
        return lost / HEIGHT / (strip.sum() / WIDTH)


def assert_classes_conserved(model):
    changed = abs(model.get_field("bed_change", "cells")) * model.mesh.cell_area
    classes = [name[8:] for name in model.fields if name.startswith("fraction_")]
    for suffix in "", *classes:
        budget = model.budget("sediment" + suffix)
        moved = changed[model.mesh.active].sum() + budget.inflow + budget.outflow
        assert abs(budget.error) <= 1e-10 * moved + 1e-12


@pytest.mark.parametrize("cell", [8, 4, 2])
@pytest.mark.parametrize("run", [0.1, 2, 5])
def test_a_bank_retreats_by_the_law_on_cells_of_any_size(cell, run):
    canal = Canal(cell, run=run)
    model = canal.eroded(Sediment(0.02, **STILL, **law(0.5)))
    assert canal.retreat(model) == pytest.approx(0.5, rel=0.1)


TOO_FAST = pytest.mark.xfail(strict=True, reason="the flow's stress is 10-25 % high")
MISSED = [(16, 10), (16, 20), (16, 45), (8, 20)]


@pytest.mark.parametrize(
    "cell, angle",
    [
        pytest.param(cell, angle, marks=[TOO_FAST] if (cell, angle) in MISSED else [])
        for cell in (16, 8, 4)
        for angle in (10, 20, 45)
    ],
)
def test_a_bank_that_is_oblique_to_the_cells_retreats_by_the_law(cell, angle):
    canal = Canal(cell, angle)
    model = canal.eroded(Sediment(0.02, **STILL, **law(0.5)))
    for side in 1, -1:
        assert canal.retreat(model, side) == pytest.approx(0.5, rel=0.15)


@pytest.mark.parametrize("cell", [8, 2])
def test_a_bank_keeps_its_shape_and_leaves_the_plain_alone(cell):
    canal = Canal(cell)
    model = canal.eroded(Sediment(0.02, **STILL, **law(8)))
    beyond = abs(canal.across) > WIDTH / 2 + 2 * HEIGHT + 8 + cell
    assert beyond.any() and not model.get_field("bed_change")[beyond].any()
    section = (model.get_field("bed") + SLOPE * canal.along)[:, LENGTH // 2 // cell]
    across = canal.across[:, 0]
    on_bank = (across > WIDTH / 2 - cell) & (section > 1) & (section < HEIGHT - 0.1)
    assert 0 < on_bank.sum() <= max(2 * HEIGHT / cell, 2)


def test_a_bank_stands_below_its_critical_stress():
    firm = {**law(2), "bank_critical_stress": 1.2 * STRESS}
    model = Canal(4).eroded(Sediment(0.02, **STILL, **firm))
    assert not model.get_field("bed_change").any()


def test_a_beach_is_no_bank():
    model = Canal(2, run=13, depth=1).eroded(Sediment(0.02, **STILL, **law(2)))
    assert not model.get_field("bed_change").any()


def test_a_bank_goes_on_retreating_under_a_flood():
    canal = Canal(4, depth=4)
    model = canal.eroded(Sediment(0.02, **STILL, **law(0.2)))
    expected = 0.2 * (2 * STRESS - THRESHOLD) / (STRESS - THRESHOLD)
    assert canal.retreat(model) == pytest.approx(expected, rel=0.15)


@pytest.mark.parametrize(
    "key, weaker",
    [
        ("bank_erodibility", 2 * law(0.3)["bank_erodibility"]),
        ("bank_critical_stress", 0),
    ],
)
def test_each_bank_retreats_by_its_own_soil(key, weaker):
    canal, soil = Canal(4), law(0.3)
    weak = {**soil, key: weaker}
    by_side = {**soil, key: lambda x, y: np.where(y > 0, weaker, soil[key])}
    model = canal.eroded(Sediment(0.02, **STILL, **by_side))
    for side, own in (1, weak), (-1, soil):
        speed = own["bank_erodibility"] * (STRESS - own["bank_critical_stress"])
        expected = speed * DURATION * FACTOR
        assert canal.retreat(model, side) == pytest.approx(expected, rel=0.05)


@pytest.mark.parametrize(
    "sediment",
    [
        lambda **more: Sediment.mud(**MUD, **more),
        lambda **more: Sediment.graded([4e-3, 0.02], [0.4, 0.6], **STILL, **more),
        lambda **more: Sediment.graded(
            [2e-5, 0.02], [0.4, 0.6], **MUD, **STILL, **more
        ),
    ],
    ids=["mud", "graded", "muddy gravel"],
)
def test_banks_of_any_make_up_retreat_by_the_law(sediment):
    canal = Canal(4)
    model = canal.eroded(sediment(**law(0.5)))
    assert canal.retreat(model) == pytest.approx(0.5, rel=0.05)


def test_the_bed_receives_the_grains_of_the_bank():
    def in_bank(x, y):
        return 1.0 * (abs(y) > WIDTH / 2 - 1)

    canal, fractions = Canal(4), [in_bank, lambda x, y: 1 - in_bank(x, y)]
    gravel = Sediment.graded([4e-3, 0.02], fractions, active_layer=1, **STILL, **law(1))
    model = canal.eroded(gravel)
    near = canal.middle & (abs(abs(canal.across) - WIDTH / 2 + 12) < 1)
    rise = model.get_field("bed_change")[near]
    assert rise.min() > 0.02
    assert model.get_field("fraction_0")[near] == pytest.approx(-np.expm1(-rise), 0.01)


def test_a_bank_retreats_to_the_rock_and_no_further():
    canal = Canal(2)
    rock = np.minimum(canal.bed(canal.along, abs(canal.across) - 1), canal.mesh.bed)
    model = canal.eroded(Sediment(0.02, hard_bed=rock, **STILL, **law(6)))
    assert np.all(model.get_field("bed") >= rock)
    assert 0.5 < canal.retreat(model) <= 1


def test_a_revetment_under_water_protects_the_bank_above_it():
    canal = Canal(2)
    is_paved = (canal.across > 0) & (canal.across < WIDTH / 2 + 2 * DEPTH + 1)
    rock = np.where(is_paved, canal.mesh.bed, -np.inf)
    model = canal.eroded(Sediment(0.02, hard_bed=rock, **STILL, **law(0.5)))
    assert canal.retreat(model) == 0
    assert canal.retreat(model, -1) == pytest.approx(0.5, rel=0.05)


def test_a_fast_bank_shortens_the_steps():
    """All of the retreat falls in 36 s, which the flow alone would take in one step."""
    canal, beds = Canal(4), []
    fast = {**law(4), "morphological_factor": 100 * FACTOR}
    for every in None, 0.2:
        model = canal.model(Sediment(0.02, **STILL, **fast))
        model.run(model.time + DURATION / 100, every, every and (lambda _: None))
        beds.append(model.get_field("bed_change"))
    assert abs(beds[0] - beds[1]).max() < 0.05 * abs(beds[1]).max()


def test_the_automatic_factor_gives_the_retreat_of_the_beds_time():
    canal = Canal(4)
    model = canal.model(
        Sediment(0.02, **STILL, **{**law(0.5), "morphological_factor": "auto"})
    )
    while model.morphological_time < DURATION * FACTOR:
        model.run(model.time + 60)
    expected = 0.5 * model.morphological_time / (DURATION * FACTOR)
    assert canal.retreat(model) == pytest.approx(expected, rel=0.05)


@pytest.mark.parametrize("angle", [0, 20])
def test_banks_retreat_on_subgrid_terrain(angle):
    canal = Canal(8, angle)
    terrain = cche2d.Subgrid(canal.bed, 4, progress=False)
    model = canal.eroded(Sediment(0.02, **STILL, **law(1)), subgrid=terrain)
    assert canal.retreat(model) == pytest.approx(1, rel=0.15)

    x, y = np.meshgrid(np.arange(80.5, 240), np.arange(0.25, 60, 0.5))
    places = canal.turn * (x + 1j * y)
    change = model.sample("bed_change", places.real, places.imag)
    lost = -0.5 * np.minimum(change, 0).sum(axis=0).mean()
    assert lost / HEIGHT == pytest.approx(1, rel=0.15)
    assert (model.sample("bed", places.real, places.imag) + SLOPE * x).min() > -0.05


def outer_bank(cells_across):
    """How far it goes back in 20 days (m), in a meander with 3 m banks of gravel."""
    along, across = np.linspace(0, 2000, 201), np.linspace(-60, 60, cells_across + 1)
    heading = np.radians(45) * np.sin(2 * np.pi * along / 800)
    line = 10 * np.c_[np.cumsum(np.cos(heading)), np.cumsum(np.sin(heading))]
    grid = cche2d.Mesh.channel(line, 120, (50, cells_across))
    plain = 5 - 1e-3 * along[::4]
    section = np.clip((abs(across[:, None]) - 20) * 0.3, 0, 3)
    model = cche2d.Model(
        cche2d.Mesh(grid.x, grid.y, plain + section),
        boundaries=[Discharge("west", 120), NormalDepth("east", 1e-3)],
        sediment=Sediment(4e-3, bed_load="wu", bank_erosion=1),
    )
    model.spin_up()
    model.run(20 * 86400)
    assert_classes_conserved(model)
    heights = (model.get_field("bed") - plain)[: cells_across // 2, 22]
    assert np.all(np.diff(heights[heights > 1]) < 1e-9), "the plain has a ditch"
    fine = np.linspace(-60, -20, 401)
    return -28.3 - fine[np.interp(fine, across[: len(heights)], heights) < 2.5].min()


def test_a_bank_that_makes_up_its_scour_retreats_as_far_on_large_cells():
    fine = outer_bank(48)
    assert fine > 5
    assert [outer_bank(12), outer_bank(24)] == pytest.approx([fine, fine], rel=0.3)


def eroding_gravel():
    return Sediment.graded(
        [1e-3, 8e-3],
        [0.4, 0.6],
        bank_erosion=0.5,
        bank_erodibility=2e-6,
        bank_critical_stress=lambda x, y: x / 500,
        morphological_factor=20,
    )


def test_banks_are_conserved_as_rain_and_a_flood_wet_the_land():
    model = rough_valley((30, 12), sediment=eroding_gravel(), rain=2e-5)
    for until in 300, 900, 1800:
        model.run(until)
        assert_classes_conserved(model)
    assert abs(model.get_field("bed_change")).max() < HEIGHT


@pytest.mark.parametrize("view", [np.flipud, np.transpose])
def test_the_order_of_the_nodes_does_not_matter(view):
    plain = rough_valley((60, 15)).mesh
    up, down = ("south", "north") if view is np.transpose else ("west", "east")
    changes = []
    for order, ends in (np.asarray, ("west", "east")), (view, (up, down)):
        model = cche2d.Model(
            cche2d.Mesh(order(plain.x), order(plain.y), order(plain.bed)),
            surface=lambda x, y: 2.2 - 1e-3 * x,
            boundaries=[Discharge(ends[0], 40), cche2d.Stage(ends[1], 1.2)],
            sediment=eroding_gravel(),
            dt=2,
        )
        model.run(300)
        changes.append(order(model.get_field("bed_change")))
    assert np.linalg.norm(changes[0] - changes[1]) < 1e-3 * np.linalg.norm(changes[0])


def test_restarts_and_threads_give_the_same_bits(tmp_path):
    model = rough_valley((60, 30), sediment=eroding_gravel(), threads=1)
    model.run(600)
    model.save(tmp_path / "banks.cche2d")
    others = cche2d.load(tmp_path / "banks.cche2d"), pickle.loads(pickle.dumps(model))
    others += (model.copy(threads=2),)
    for each in model, *others:
        each.run(1100)
    assert model.get_field("bed_change")[model.get_field("max_depth") == 0].any()
    assert_classes_conserved(model)
    for other in others:
        for name in model.fields:
            np.testing.assert_equal(model.get_field(name), other.get_field(name), name)
