using Cche2d.Flow;
using Cche2d.Meshes;

namespace Cche2d.Simulation.Fields;

/// <summary>The named fields, at nodes, at cells and at points. Where it is dry, depth and velocity are 0.</summary>
internal sealed class FieldReader
{
    private readonly FlowFields flow;
    private readonly Geometry geometry;
    private readonly NodeSurface surface;
    private readonly Dictionary<string, Output> fields;

    public FieldReader(FlowFields flow, FlowSolver solver, Field roughness)
    {
        (this.flow, geometry, surface) = (flow, flow.Geometry, new(flow));
        fields = new()
        {
            ["surface"] = new(at => geometry.Datum + (at.Bed + at.Depth)),
            ["depth"] = new(at => at.Depth),
            ["u"] = new(at => at.WhenWet(at.Velocity.X)),
            ["v"] = new(at => at.WhenWet(at.Velocity.Y)),
            ["speed"] = new(at => at.WhenWet(at.Velocity.Length)),
            ["froude"] = new(at => at.WhenWet(at.Velocity.Length / Math.Sqrt(flow.Gravity * at.Depth))),
            ["bed"] = new(at => geometry.Datum + at.Bed),
            ["roughness"] = new(at => at.Other, () => roughness),
            ["shear_velocity"] = new(at => at.WhenWet(at.Other), solver.ShearVelocity),
            ["eddy_viscosity"] = new(at => at.WhenWet(at.Other), solver.EddyViscosity),
        };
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

    private (Func<Local, double> Value, Field Other) Find(string name) =>
        fields.TryGetValue(name, out var output)
            ? (output.Value, output.Other?.Invoke() ?? geometry.NodeBed)
            : throw Names.Unknown("field", name, fields.Keys);

    private Local AtNode(int row, int column, Field other)
    {
        nint k = geometry.Layout.Index(row, column);
        double depth = surface.Depth(row, column);
        return new(geometry.NodeBed.At(k), depth, depth > 0, flow.Now.Velocity.At(k), other.At(k));
    }

    private Local AtCell(int row, int column, Field other)
    {
        nint k = geometry.Layout.Index(row, column);
        double depth = flow.Now.Depth.At(k);
        var velocity = new Point(geometry.MeanOfCorners(flow.Now.Velocity.X, k), geometry.MeanOfCorners(flow.Now.Velocity.Y, k));
        return new(geometry.MeanOfCorners(geometry.NodeBed, k), depth, depth > flow.DryDepth, velocity, geometry.MeanOfCorners(other, k));
    }

    /// <summary>Bilinear between the cell's nodes, except that a dry bank does not lift the surface beside it.</summary>
    private Local AtPlace(CellPlace place, Field other)
    {
        var (row, column, s, t) = place;
        (double Weight, Local Node)[] corners =
        [
            ((1 - s) * (1 - t), AtNode(row, column, other)), (s * (1 - t), AtNode(row, column + 1, other)),
            ((1 - s) * t, AtNode(row + 1, column, other)), (s * t, AtNode(row + 1, column + 1, other)),
        ];
        double Mean(Func<Local, double> value) => corners.Sum(corner => corner.Weight * value(corner.Node));

        double wetShare = Mean(node => node.WhenWet(1)), level = Mean(node => node.WhenWet(node.Bed + node.Depth)) / (wetShare + Tiny);
        double depth = wetShare > 0 ? Math.Max(Mean(node => node.IsWet ? node.Depth : Math.Min(level - node.Bed, 0)), 0) : 0;
        return new(Mean(node => node.Bed), depth, depth > 0, new(Mean(node => node.Velocity.X), Mean(node => node.Velocity.Y)), Mean(node => node.Other));
    }

    /// <param name="Other">Gives the node field that <see cref="Local.Other"/> is read from.</param>
    private sealed record Output(Func<Local, double> Value, Func<Field>? Other = null);

    private readonly record struct Local(double Bed, double Depth, bool IsWet, Point Velocity, double Other)
    {
        public double WhenWet(double value) => IsWet ? value : 0;
    }
}
