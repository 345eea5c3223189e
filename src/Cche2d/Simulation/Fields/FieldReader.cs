using Cche2d.Flow.State;
using Cche2d.Meshes;
using Cche2d.Processes;
using Cche2d.Turbulence;

namespace Cche2d.Simulation.Fields;

/// <summary>
/// The named fields, at nodes, at cells and at points. Where it is dry, depth and velocity are 0.
/// </summary>
internal sealed class FieldReader
{
    private readonly FlowFields flow;
    private readonly Geometry geometry;
    private readonly NodeSurface surface;
    private readonly NodeSurface highestSurface;
    private readonly Dictionary<string, Output> fields;

    public FieldReader(Hydraulics hydraulics, IEnumerable<ProcessField> ofProcesses)
    {
        flow = hydraulics.Flow;
        geometry = flow.Geometry;
        surface = new NodeSurface(flow, flow.Now.Depth);
        highestSurface = new NodeSurface(flow, flow.MaxDepth);
        fields = new Dictionary<string, Output>
        {
            ["surface"] = new(at => geometry.Datum + (at.Bed + at.Depth)),
            ["depth"] = new(at => at.Depth),
            ["u"] = new(at => at.WhenWet(at.Velocity.X)),
            ["v"] = new(at => at.WhenWet(at.Velocity.Y)),
            ["speed"] = new(at => at.WhenWet(at.Velocity.Length)),
            ["froude"] = new(at => at.WhenWet(at.Velocity.Length / Math.Sqrt(flow.Gravity * at.Depth))),
            ["bed"] = new(at => geometry.Datum + at.Bed),
            ["roughness"] = new(at => at.Other, () => hydraulics.Friction.Roughness),
            ["shear_velocity"] = new(at => at.WhenWet(at.Other), hydraulics.Solver.ShearVelocity),
            ["eddy_viscosity"] = new(at => at.WhenWet(at.Other), hydraulics.Solver.EddyViscosity),
            ["k"] = new(at => at.WhenWet(at.Other), () => KEpsilonFor("k").K),
            ["epsilon"] = new(at => at.WhenWet(at.Other), () => KEpsilonFor("epsilon").Epsilon),
            ["max_depth"] = new(at => Math.Max(at.Depth, at.Other), () => flow.MaxDepth, Held.AsDepth),
        };
        foreach (var field in ofProcesses)
        {
            var held = field.Entry.Location == Location.Cells ? Held.AtCells : Held.AtNodes;
            fields[field.Entry.Name] = new Output(at => ValueOf(field, at), field.Read, held);
        }

        KEpsilon KEpsilonFor(string name)
        {
            string message = $"The field '{name}' exists only with the k-epsilon turbulence closure.";
            return hydraulics.Closure as KEpsilon ?? throw new InputException(message);
        }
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
            var local = location == Location.Nodes ? AtNode(row, column, other) : AtCell(row, column, other);
            values[n] = value(local);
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
            if (locator.Find(new Point(x[n], y[n])) is not { } place)
            {
                throw new InputException(
                    $"Point {n}, at x = {x[n]}, y = {y[n]}, lies in no active cell of the mesh."
                );
            }

            values[n] = value(AtPlace(place, other));
        }
    }

    /// <summary>Allocates nothing, so a step may call it.</summary>
    public (double Surface, double Depth, Point Velocity) FlowAt(CellPlace place)
    {
        var at = AtPlace(place, new Stored(geometry.NodeBed, Held.AtNodes));
        return (geometry.Datum + (at.Bed + at.Depth), at.Depth, at.IsWet ? at.Velocity : default);
    }

    private static double ValueOf(ProcessField field, Local at)
    {
        bool hasValue = field.Extent switch
        {
            FieldExtent.WhereWet => at.IsWet,
            FieldExtent.InAnyWater => at.Depth > 0,
            _ => true,
        };
        return hasValue ? Math.Min(at.Other, field.Ceiling) : 0;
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
        double value = other.Held switch
        {
            Held.AtNodes => other.Values.At(k),
            Held.AtCells => geometry.NodeVolume(other.Values, k)[0] / (geometry.NodeArea.At(k) + Tiny),
            _ => highestSurface.Depth(row, column),
        };
        return new Local(geometry.NodeBed.At(k), depth, IsWet: depth > 0, flow.Now.Velocity.At(k), value);
    }

    private Local AtCell(int row, int column, Stored other)
    {
        nint k = geometry.Layout.Index(row, column);
        double depth = flow.Now.Depth.At(k);
        double bed = geometry.MeanOfCorners(geometry.NodeBed, k);
        double u = geometry.MeanOfCorners(flow.Now.Velocity.X, k);
        double v = geometry.MeanOfCorners(flow.Now.Velocity.Y, k);
        bool isAtNodes = other.Held == Held.AtNodes;
        double value = isAtNodes ? geometry.MeanOfCorners(other.Values, k) : other.Values.At(k);
        return new Local(bed, depth, IsWet: depth > flow.DryDepth, new Point(u, v), value);
    }

    /// <summary>
    /// Bilinear between the cell's nodes, except that a dry bank does not lift the surface beside it.
    /// </summary>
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
        if (wetShare > 0)
        {
            double meanLevel = wetLevel / wetShare;
            foreach (var (weight, node) in corners)
            {
                depth += weight * (node.IsWet ? node.Depth : Math.Min(meanLevel - node.Bed, 0));
            }
        }

        return new Local(bed, Math.Max(depth, 0), IsWet: depth > 0, velocity, value);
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
