using Cche2d.Flow;
using Cche2d.Flow.Friction;
using Cche2d.Meshes;
using Cche2d.Turbulence;

namespace Cche2d.Simulation.Fields;

/// <summary>The named fields, at nodes, at cells and at points. Where it is dry, depth and velocity are 0.</summary>
internal sealed class FieldReader
{
    private readonly FlowFields flow;
    private readonly Geometry geometry;
    private readonly NodeSurface surface, highestSurface;
    private readonly Dictionary<string, Output> fields;
    private Field? spare;

    public FieldReader(FlowFields flow, FieldPool pool, FlowSolver solver, BedFriction friction, KEpsilon? kEpsilon, Cargo cargo)
    {
        (this.flow, geometry) = (flow, flow.Geometry);
        (surface, highestSurface) = (new(flow, flow.Now.Depth), new(flow, flow.MaxDepth));
        fields = new()
        {
            ["surface"] = new(at => geometry.Datum + (at.Bed + at.Depth)),
            ["depth"] = new(at => at.Depth),
            ["u"] = new(at => at.WhenWet(at.Velocity.X)),
            ["v"] = new(at => at.WhenWet(at.Velocity.Y)),
            ["speed"] = new(at => at.WhenWet(at.Velocity.Length)),
            ["froude"] = new(at => at.WhenWet(at.Velocity.Length / Math.Sqrt(flow.Gravity * at.Depth))),
            ["bed"] = new(at => geometry.Datum + at.Bed),
            ["roughness"] = new(at => at.Other, () => friction.Roughness),
            ["shear_velocity"] = new(at => at.WhenWet(at.Other), solver.ShearVelocity),
            ["eddy_viscosity"] = new(at => at.WhenWet(at.Other), solver.EddyViscosity),
            ["k"] = new(at => at.WhenWet(at.Other), () => (kEpsilon ?? throw NoKEpsilon("k")).K),
            ["epsilon"] = new(at => at.WhenWet(at.Other), () => (kEpsilon ?? throw NoKEpsilon("epsilon")).Epsilon),
            ["max_depth"] = new(at => Math.Max(at.Depth, at.Other), IsMaxDepth: true),
            ["tracer"] = new(Carried, () => cargo.Tracer?.Scalar.Values ?? Zeros()),
            ["concentration"] = new(Carried, () => cargo.Sediment?.Suspension?.Scalar.Values ?? Zeros()),
            ["equilibrium_concentration"] = new(at => at.WhenWet(at.Other), () => cargo.Sediment?.Suspension is null ? Zeros() : cargo.Sediment.ReadEquilibrium()),
            ["bed_load_x"] = new(at => at.WhenWet(at.Other), () => cargo.Sediment?.ReadBedLoad(alongY: false) ?? Zeros()),
            ["bed_load_y"] = new(at => at.WhenWet(at.Other), () => cargo.Sediment?.ReadBedLoad(alongY: true) ?? Zeros()),
            ["bed_change"] = new(at => at.Other, () => cargo.Sediment?.Bed.Change ?? Filled(SetChange)),
            ["d50"] = new(_ => cargo.Sediment!.Options.Grains.D50, () => cargo.Sediment is null ? throw NoSediment() : geometry.NodeBed),
        };

        // A film counts, so that depth × area × value by cell adds up to the conserved total.
        static double Carried(Local at) => at.Depth > 0 ? at.Other : 0;

        static InputException NoSediment() => new("The field 'd50' exists only in a model with sediment.");

        double SetChange(int row, int column) => geometry.NodeBed.At(geometry.Layout.Index(row, column)) - geometry.FirstBed(row, column);

        Field Zeros() => Filled((_, _) => 0);

        Field Filled(Func<int, int, double> valueAt)
        {
            geometry.SetNodes(spare ??= pool.Allocate(), valueAt);
            return spare.Value;
        }

        static InputException NoKEpsilon(string name) => new($"The field '{name}' exists only with the k-epsilon turbulence closure.");
    }

    public void Read(string name, Location location, Span<double> values)
    {
        var (value, other) = Find(name);
        geometry.Mesh.CheckCount(name, location, values.Length);
        int columns = geometry.Mesh.Shape(location).Columns;
        for (int n = 0; n < values.Length; n++)
        {
            var (row, column) = Math.DivRem(n, columns);
            values[n] = value(location == Location.Nodes ? AtNode(row, column, other) : AtCell(row, column, other));
        }
    }

    public void Sample(string name, PointLocator locator, ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> values)
    {
        var (value, other) = Find(name);
        for (int n = 0; n < values.Length; n++)
        {
            var place = locator.Find(new(x[n], y[n]))
                ?? throw new InputException($"Point {n}, at x = {x[n]}, y = {y[n]}, lies in no active cell of the mesh.");
            values[n] = value(AtPlace(place, other));
        }
    }

    /// <summary>Allocates nothing, so a step may call it.</summary>
    public (double Surface, double Depth, Point Velocity) FlowAt(CellPlace place)
    {
        var at = AtPlace(place, geometry.NodeBed);
        return (geometry.Datum + (at.Bed + at.Depth), at.Depth, at.IsWet ? at.Velocity : default);
    }

    /// <summary>A null field stands for the greatest depth, which is held at cells.</summary>
    private (Func<Local, double> Value, Field? Other) Find(string name) =>
        fields.TryGetValue(name, out var output)
            ? (output.Value, output.IsMaxDepth ? null : output.Other?.Invoke() ?? geometry.NodeBed)
            : throw Names.Unknown("field", name, fields.Keys);

    private Local AtNode(int row, int column, Field? other)
    {
        nint k = geometry.Layout.Index(row, column);
        double depth = surface.Depth(row, column);
        return new(geometry.NodeBed.At(k), depth, depth > 0, flow.Now.Velocity.At(k), other?.At(k) ?? highestSurface.Depth(row, column));
    }

    private Local AtCell(int row, int column, Field? other)
    {
        nint k = geometry.Layout.Index(row, column);
        double depth = flow.Now.Depth.At(k);
        var velocity = new Point(geometry.MeanOfCorners(flow.Now.Velocity.X, k), geometry.MeanOfCorners(flow.Now.Velocity.Y, k));
        double value = other is { } nodes ? geometry.MeanOfCorners(nodes, k) : flow.MaxDepth.At(k);
        return new(geometry.MeanOfCorners(geometry.NodeBed, k), depth, depth > flow.DryDepth, velocity, value);
    }

    /// <summary>Bilinear between the cell's nodes, except that a dry bank does not lift the surface beside it.</summary>
    private Local AtPlace(CellPlace place, Field? other)
    {
        var (row, column, s, t) = place;
        ReadOnlySpan<(double Weight, Local Node)> corners =
        [
            ((1 - s) * (1 - t), AtNode(row, column, other)), (s * (1 - t), AtNode(row, column + 1, other)),
            ((1 - s) * t, AtNode(row + 1, column, other)), (s * t, AtNode(row + 1, column + 1, other)),
        ];
        var (bed, wetShare, wetLevel, value, velocity) = (0.0, 0.0, 0.0, 0.0, default(Point));
        foreach (var (weight, node) in corners)
        {
            (bed, value, velocity) = (bed + weight * node.Bed, value + weight * node.Other, velocity + weight * node.Velocity);
            (wetShare, wetLevel) = (wetShare + node.WhenWet(weight), wetLevel + node.WhenWet(weight * (node.Bed + node.Depth)));
        }

        double depth = 0;
        foreach (var (weight, node) in wetShare > 0 ? corners : [])
        {
            depth += weight * (node.IsWet ? node.Depth : Math.Min(wetLevel / wetShare - node.Bed, 0));
        }

        return new(bed, Math.Max(depth, 0), depth > 0, velocity, value);
    }

    /// <param name="Other">Gives the node field that <see cref="Local.Other"/> is read from.</param>
    private sealed record Output(Func<Local, double> Value, Func<Field>? Other = null, bool IsMaxDepth = false);

    private readonly record struct Local(double Bed, double Depth, bool IsWet, Point Velocity, double Other)
    {
        public double WhenWet(double value) => IsWet ? value : 0;
    }
}
