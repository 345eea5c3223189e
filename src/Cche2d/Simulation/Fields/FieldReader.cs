using Cche2d.Flow;
using Cche2d.Flow.Friction;
using Cche2d.Flow.State;
using Cche2d.Meshes;
using Cche2d.Turbulence;

namespace Cche2d.Simulation.Fields;

/// <summary>The named fields, at nodes, at cells and at points. Where it is dry, depth and velocity are 0.</summary>
internal sealed class FieldReader
{
    private readonly FlowFields flow;
    private readonly Geometry geometry;
    private readonly NodeSurface surface;
    private readonly NodeSurface highestSurface;
    private readonly Dictionary<string, Output> fields;

    public FieldReader(
        FlowFields flow,
        FieldPool pool,
        FlowSolver solver,
        BedFriction friction,
        KEpsilon? kEpsilon,
        CarriedScalars carried,
        Func<double> time
    )
    {
        var sediment = new SedimentFields(flow.Geometry, pool, carried, time);
        this.flow = flow;
        geometry = flow.Geometry;
        surface = new NodeSurface(flow, flow.Now.Depth);
        highestSurface = new NodeSurface(flow, flow.MaxDepth);
        fields = new Dictionary<string, Output>()
        {
            ["surface"] = new Output(at => geometry.Datum + (at.Bed + at.Depth)),
            ["depth"] = new Output(at => at.Depth),
            ["u"] = new Output(at => at.WhenWet(at.Velocity.X)),
            ["v"] = new Output(at => at.WhenWet(at.Velocity.Y)),
            ["speed"] = new Output(at => at.WhenWet(at.Velocity.Length)),
            ["froude"] = new Output(at =>
                at.WhenWet(at.Velocity.Length / Math.Sqrt(flow.Gravity * at.Depth))
            ),
            ["bed"] = new Output(at => geometry.Datum + at.Bed),
            ["roughness"] = new Output(at => at.Other, () => friction.Roughness),
            ["shear_velocity"] = new Output(at => at.WhenWet(at.Other), solver.ShearVelocity),
            ["eddy_viscosity"] = new Output(at => at.WhenWet(at.Other), solver.EddyViscosity),
            ["k"] = new Output(at => at.WhenWet(at.Other), () => (kEpsilon ?? throw NoKEpsilon("k")).K),
            ["epsilon"] = new Output(
                at => at.WhenWet(at.Other),
                () => (kEpsilon ?? throw NoKEpsilon("epsilon")).Epsilon
            ),
            ["max_depth"] = new Output(at => Math.Max(at.Depth, at.Other), () => flow.MaxDepth, Held.AsDepth),
            ["source"] = new Output(
                at => at.Other,
                () => flow.Sources?.Areal ?? sediment.Zeros(),
                Held.AtCells
            ),
            ["wind_stress_x"] = new Output(at => at.Other, () => flow.Wind?.Stress.X ?? sediment.Zeros()),
            ["wind_stress_y"] = new Output(at => at.Other, () => flow.Wind?.Stress.Y ?? sediment.Zeros()),
            ["tracer"] = new Output(Carried, () => carried.Tracer?.Scalar.Values ?? sediment.Zeros()),
            ["concentration"] = new Output(Carried, sediment.Concentration),
            ["equilibrium_concentration"] = new Output(at => at.WhenWet(at.Other), sediment.Equilibrium),
            ["bed_load_x"] = new Output(at => at.WhenWet(at.Other), () => sediment.BedLoad(alongY: false)),
            ["bed_load_y"] = new Output(at => at.WhenWet(at.Other), () => sediment.BedLoad(alongY: true)),
            ["bed_change"] = new Output(at => at.Other, sediment.BedChange),
            ["d50"] = new Output(at => at.Other, sediment.Median),
            ["vegetation"] = new Output(at => at.Other, () => flow.Vegetation?.Frontage ?? sediment.Zeros()),
            ["curvature"] = new Output(
                at => at.WhenWet(at.Other),
                () =>
                    carried.Spiral?.Remembered
                    ?? throw new InputException(
                        "The field 'curvature' exists only in a model with secondary_flow."
                    )
            ),
        };
        foreach (var (n, size) in (carried.Sediment?.Mixture is null ? [] : carried.Sediment.Classes).Index())
        {
            fields[$"fraction_{n}"] = new Output(
                at => Math.Min(at.Other, 1),
                () => carried.Sediment!.Mixture!.Layers.Fractions[n]
            );
            fields[$"concentration_{n}"] = new Output(Carried, () =>
                size.Suspension?.Scalar.Values ?? sediment.Zeros()
            );
        }

        // A film counts, so that depth × area × value by cell adds up to the conserved total.
        static double Carried(Local at) => at.Depth > 0 ? at.Other : 0;

        static InputException NoKEpsilon(string name) =>
            new($"The field '{name}' exists only with the k-epsilon turbulence closure.");
    }

    private enum Held
    {
        AtNodes,
        AtCells,
        AsDepth,
    }

    public void Read(string name, Location location, Span<double> values)
    {
        var (value, other) = Find(name);
        geometry.Mesh.CheckCount(name, location, values.Length);
        int columns = geometry.Mesh.Shape(location).Columns;
        for (int n = 0; n < values.Length; n++)
        {
            var (row, column) = Math.DivRem(n, columns);
            values[n] = value(
                location == Location.Nodes ? AtNode(row, column, other) : AtCell(row, column, other)
            );
        }
    }

    public void Sample(
        string name,
        PointLocator locator,
        ReadOnlySpan<double> x,
        ReadOnlySpan<double> y,
        Span<double> values
    )
    {
        var (value, other) = Find(name);
        for (int n = 0; n < values.Length; n++)
        {
            var place = locator.Find(new Point(x[n], y[n]))
                ?? throw new InputException(
                    $"Point {n}, at x = {x[n]}, y = {y[n]}, lies in no active cell of the mesh."
                );
            values[n] = value(AtPlace(place, other));
        }
    }

    /// <summary>Allocates nothing, so a step may call it.</summary>
    public (double Surface, double Depth, Point Velocity) FlowAt(CellPlace place)
    {
        var at = AtPlace(place, new Stored(geometry.NodeBed, Held.AtNodes));
        return (geometry.Datum + (at.Bed + at.Depth), at.Depth, at.IsWet ? at.Velocity : default);
    }

    private (Func<Local, double> Value, Stored Other) Find(string name)
    {
        var output = fields.GetValueOrDefault(name) ?? throw Names.Unknown("field", name, fields.Keys);
        return (output.Value, new Stored(output.Other?.Invoke() ?? geometry.NodeBed, output.Held));
    }

    private Local AtNode(int row, int column, Stored other)
    {
        nint k = geometry.Layout.Index(row, column);
        double depth = surface.Depth(row, column);
        return new(
            geometry.NodeBed.At(k),
            depth,
            depth > 0,
            flow.Now.Velocity.At(k),
            other.Held switch
            {
                Held.AtNodes => other.Values.At(k),
                Held.AtCells => geometry.NodeVolume(other.Values, k)[0] / (geometry.NodeArea.At(k) + Tiny),
                _ => highestSurface.Depth(row, column),
            }
        );
    }

    private Local AtCell(int row, int column, Stored other)
    {
        nint k = geometry.Layout.Index(row, column);
        double depth = flow.Now.Depth.At(k);
        var velocity = new Point(
            geometry.MeanOfCorners(flow.Now.Velocity.X, k),
            geometry.MeanOfCorners(flow.Now.Velocity.Y, k)
        );
        double value =
            other.Held == Held.AtNodes ? geometry.MeanOfCorners(other.Values, k) : other.Values.At(k);
        return new(
            geometry.MeanOfCorners(geometry.NodeBed, k),
            depth,
            depth > flow.DryDepth,
            velocity,
            value
        );
    }

    /// <summary>Bilinear between the cell's nodes, except that a dry bank does not lift the surface beside it.</summary>
    private Local AtPlace(CellPlace place, Stored other)
    {
        var (row, column, s, t) = place;
        ReadOnlySpan<(double Weight, Local Node)> corners =
        [
            ((1 - s) * (1 - t), AtNode(row, column, other)),
            (s * (1 - t), AtNode(row, column + 1, other)),
            ((1 - s) * t, AtNode(row + 1, column, other)),
            (s * t, AtNode(row + 1, column + 1, other)),
        ];
        double bed = 0;
        double wetShare = 0;
        double wetLevel = 0;
        double value = 0;
        var velocity = default(Point);
        foreach (var (weight, node) in corners)
        {
            bed += weight * node.Bed;
            value += weight * node.Other;
            velocity += weight * node.Velocity;
            wetShare += node.WhenWet(weight);
            wetLevel += node.WhenWet(weight * (node.Bed + node.Depth));
        }

        double depth = 0;
        foreach (var (weight, node) in wetShare > 0 ? corners : [])
        {
            depth += weight * (node.IsWet ? node.Depth : Math.Min(wetLevel / wetShare - node.Bed, 0));
        }

        return new(bed, Math.Max(depth, 0), depth > 0, velocity, value);
    }

    /// <param name="Other">Gives the field that <see cref="Local.Other"/> is read from.</param>
    private sealed record Output(
        Func<Local, double> Value,
        Func<Field>? Other = null,
        Held Held = Held.AtNodes
    );

    private readonly record struct Stored(Field Values, Held Held);

    private readonly record struct Local(double Bed, double Depth, bool IsWet, Point Velocity, double Other)
    {
        public double WhenWet(double value) => IsWet ? value : 0;
    }
}
