"""Small rivers on which the model's features meet at random.

Each part of a model is drawn by one function, which adds its keywords. Places are
(metres downstream, metres left of the axis), and the mesh may lie at any angle to that.
"""

import numpy as np
from rivers import normal_depth

import cche2d

# The most tracer, and the most mud (kg/m³), that any water brings.
DOSE = 1.5


class Reach:
    """A trapezoidal channel with bars, between hummocky plains that rise outwards."""

    def __init__(self, seed):
        self.random = np.random.default_rng(seed)
        self.width = 10 ** self.random.uniform(1, 2)
        self.length = 9 * self.width
        self.slope = 10 ** self.random.uniform(-3.7, -1.7)
        self.n = self.random.uniform(0.02, 0.05)
        self.depth = self.random.uniform(0.2, 0.4) * self.width**0.45
        self.bumps = self.random.uniform(0, 0.25)
        self.speed = self.depth ** (2 / 3) * self.slope**0.5 / self.n
        self.bankfull = 0.75 * self.width * self.depth * self.speed
        self.duration = 10 ** self.random.uniform(0.5, 1.5) * self.length / self.speed
        self.heading = np.exp(2j * np.pi * self.random.random())

        # A flood, whose peak is one to three times what the channel holds.
        self.flows = self.bankfull * np.array([0.3, self.random.uniform(1, 3), 0.3])
        self.drawn = []
        self.settings = {"friction": cche2d.Manning(self.n), "threads": 1}
        self.mesh, self.ends = self.grid()
        for part in PARTS:
            self.settings.update(part(self))

    def choose(self, **choices):
        name = self.random.choice(list(choices))
        self.drawn.append(str(name))
        return choices[name]

    def some(self, chance, **choices):
        names = [name for name in choices if self.random.random() < chance]
        self.drawn += names
        return {name: choices[name] for name in names}

    def place(self, down, left):
        point = self.heading * (down + 1j * left)
        return point.real, point.imag

    def at(self, share, widths=0.0):
        return self.place(share * self.length, widths * self.width)

    def section(self, share):
        return [self.at(share, -1.3), self.at(share, 1.3)]

    def level(self, share, depths=0.0):
        return self.slope * self.length * (1 - share) + depths * self.depth

    def bed(self, x, y):
        local = (x + 1j * y) / self.heading / self.width
        down, out = local.real, np.abs(local.imag)
        shape = np.clip(4 * out - 1, 0, 1) + 0.6 * np.maximum(out - 0.5, 0)
        bumps = self.bumps * np.sin(2.3 * down) * np.cos(5 * local.imag + down)
        return self.level(down * self.width / self.length, shape + bumps)

    def stage(self, share, flows):
        return self.level(share) + normal_depth(flows / self.width, self.n, self.slope)

    def flood(self, values):
        return cche2d.Series(self.duration * np.array([0, 0.4, 1]), values)

    def grid(self):
        """The mesh, and the places of the inlet and the outlet."""
        if self.choose(fitted=True, square=False):
            down, left = np.linspace(0, 1, 28), np.linspace(-1.1, 1.1, 13)
            x, y = self.at(*np.meshgrid(down, left))
            return cche2d.Mesh(x, y, self.bed), ("west", "east")

        middle, steps = self.at(0.5), self.width * np.arange(-27, 28) / 5
        x, y = np.meshgrid(middle[0] + steps, middle[1] + steps)
        grid = cche2d.Mesh(x, y, self.bed)
        left = ((grid.cell_x + 1j * grid.cell_y) / self.heading).imag
        mesh = cche2d.Mesh(x, y, self.bed, active=np.abs(left) < 1.1 * self.width)
        return mesh, (self.section(0), self.section(1))

    def model(self):
        return cche2d.Model(self.mesh, **self.settings)


def ground(reach):
    grain = max(reach.depth * reach.slope, 2e-4)
    stress = 4000 * reach.depth * reach.slope
    beds = {
        "sand": cche2d.Sediment(grain),
        "suspension": cche2d.Sediment(grain, bed_load="van-rijn-1993", suspended=True),
        "graded": cche2d.Sediment.graded([grain, 3 * grain], [0.6, 0.4]),
        "mud": cche2d.Sediment.mud(3e-4, critical_stress=stress, erodibility=5e-5),
    }
    if reach.choose(moving=True, fixed=False):
        return {"sediment": reach.choose(**beds)}

    fine = {"subgrid": cche2d.Subgrid(reach.bed, 4, progress=False)}
    return reach.choose(plain={}, subgrid=fine)


def openings(reach):
    head, foot = reach.ends
    loads = reach.some(0.5, tracer=DOSE)
    if "mud" in reach.drawn:
        loads["concentration"] = DOSE
    inlet = reach.choose(
        discharge=cche2d.Discharge(head, reach.flood(reach.flows), **loads),
        reservoir=cche2d.Stage(head, reach.flood(reach.stage(0, reach.flows)), **loads),
    )
    table = reach.bankfull * np.linspace(0, 2, 9) ** 2
    outlet = reach.choose(
        normal_depth=cche2d.NormalDepth(foot, reach.slope),
        rating_curve=cche2d.RatingCurve(foot, table, reach.stage(1, table)),
        radiation=cche2d.Radiation(foot),
        stage=cche2d.Stage(foot, reach.flood(reach.stage(1, reach.flows))),
        free_fall=cche2d.Stage(foot, reach.level(1, -2)),
    )
    return {"boundaries": [inlet, outlet]}


def closure(reach):
    turbulence = reach.choose(
        parabolic=cche2d.Parabolic(),
        mixing_length=cche2d.MixingLength(),
        k_epsilon=cche2d.KEpsilon(),
    )
    spiral = reach.some(0.2, secondary_flow=cche2d.SecondaryFlow())
    return {"turbulence": turbulence, **spiral}


def structures(reach):
    at, level, depth = reach.at, reach.level, reach.depth
    built = reach.some(
        0.15,
        bridge=cche2d.Bridge(reach.section(0.2), level(0.2, 1.3), level(0.2, 1.7)),
        groyne=cche2d.Weir([at(0.35, -1.3), at(0.35, -0.1)], level(0.35, 1.2)),
        weir=cche2d.Weir(reach.section(0.55), level(0.55, 0.5)),
        gate=cche2d.Gate(reach.section(0.8), level(0.8, 0.3), depth),
        culvert=cche2d.Culvert(at(0.45), at(0.65), diameter=depth / 2),
        pump=cche2d.Pump(at(0.7), at(0.45, 0.8), reach.bankfull / 30),
    )
    return {"structures": list(built.values())}


def weather(reach):
    return reach.some(
        0.25,
        rain=reach.flood([0, 2e-5, 0]),
        infiltration=cche2d.GreenAmpt(2e-6, 0.1, 0.25),
        wind=cche2d.Wind(9, -6),
        sources=[cche2d.Source(reach.at(0.28, 0.8), reach.bankfull / 20)],
    )


def start(reach):
    def surface(x, y):
        return reach.level(((x + 1j * y) / reach.heading).real / reach.length, 0.6)

    return reach.choose(dry={}, wet={"surface": surface})


PARTS = ground, openings, closure, structures, weather, start
