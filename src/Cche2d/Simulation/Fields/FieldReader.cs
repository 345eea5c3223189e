using Cche2d.Flow.State;
using Cche2d.Meshes;
using Cche2d.Processes;
using Cche2d.Processes.Peaks;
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

    /// <summary>Null without sub-grid terrain.</summary>
    private readonly FineSurface? fine;
    private readonly Dictionary<string, Output> fields;

    public FieldReader(Hydraulics hydraulics, IEnumerable<ProcessField> ofProcesses)
    {
        flow = hydraulics.Flow;
        geometry = flow.Geometry;
        surface = new NodeSurface(flow, flow.Now.Depth);
        fine = geometry.Fine is { } bed ? new FineSurface(geometry, bed, flow.DryDepth) : null;
        fields = new Dictionary<string, Output>
        {
            ["surface"] = new(at => geometry.Datum + (at.Level ?? at.Bed + at.Depth)),
            ["depth"] = new(at => at.Depth),
            ["u"] = new(at => at.WhenWet(at.Velocity.X)),
            ["v"] = new(at => at.WhenWet(at.Velocity.Y)),
            ["speed"] = new(at => at.WhenWet(at.Velocity.Length)),
            ["froude"] = new(at => at.WhenWet(at.Velocity.Length / Math.Sqrt(flow.Gravity * at.Depth))),
            ["bed"] = new(at => geometry.Datum + at.Bed, Shown: Shown.OnLandToo),
            ["roughness"] = new(at => at.Other, () => hydraulics.Friction.Roughness, Shown: Shown.OnLandToo),
            ["shear_velocity"] = new(at => at.WhenWet(at.Other), hydraulics.Solver.ShearVelocity),
            ["eddy_viscosity"] = new(at => at.WhenWet(at.Other), hydraulics.Solver.EddyViscosity),
            ["k"] = new(at => at.WhenWet(at.Other), () => KEpsilonFor("k").K),
            ["epsilon"] = new(at => at.WhenWet(at.Other), () => KEpsilonFor("epsilon").Epsilon),
            ["max_depth"] = new(at => at.PeakDepth, () => flow.MaxDepth, Held.AsDepth, Shown.WhereFlooded),
        };
        foreach (var field in ofProcesses)
        {
            fields[field.Entry.Name] = PeakOutput(field) ?? OutputOf(field);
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

        /// <summary>At the cells that have been wet. The others do not count.</summary>
        AtFloodedCells,

        /// <summary>By cell, as the height of a peak's surface above the bed.</summary>
        AsDepth,
    }

    /// <summary>Where a map has values.</summary>
    private enum Shown
    {
        WhereWet,
        WhereFlooded,
        OnLandToo,
    }

    public void Read(string name, Location location, Span<double> values)
    {
        var (output, other) = Find(name);
        geometry.Mesh.CheckCount(name, location, values.Length);
        int columns = geometry.Mesh.Shape(location).Columns;
        for (int n = 0; n < values.Length; n++)
        {
            var (row, column) = Math.DivRem(n, columns);
            var local = location == Location.Nodes ? AtNode(row, column, other) : AtCell(row, column, other);
            values[n] = output.Value(local);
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
        var (output, other) = Find(name);
        for (int n = 0; n < values.Length; n++)
        {
            if (locator.Find(new Point(x[n], y[n])) is not { } place)
            {
                throw new InputException(
                    $"Point {n}, at x = {x[n]}, y = {y[n]}, lies in no active cell of the mesh."
                );
            }

            values[n] = output.Value(AtPlace(place, CornersOf(place, other)));
        }
    }

    /// <summary>A map of a field, with NaN where it is dry and outside the mesh.</summary>
    public void Rasterize(string name, PixelGrid grid, Span<double> values)
    {
        var (output, other) = Find(name);
        grid.Check(values.Length);
        values.Fill(double.NaN);
        Corners? corners = null;
        foreach (var (pixel, place) in grid.Cover(geometry.Mesh))
        {
            corners = CornersOf(place, other, corners);
            var at = AtPlace(place, corners.Value);
            values[pixel] = output.IsShown(at) ? output.Value(at) : double.NaN;
        }
    }

    /// <summary>Allocates nothing, so a step may call it.</summary>
    public (double Surface, double Depth, Point Velocity) FlowAt(CellPlace place)
    {
        var at = AtPlace(place, CornersOf(place, new Stored(geometry.NodeBed, Held.AtNodes)));
        return (geometry.Datum + (at.Bed + at.Depth), at.Depth, at.IsWet ? at.Velocity : default);
    }

    private static Output OutputOf(ProcessField field)
    {
        var held = field.Entry.Location == Location.Cells ? Held.AtCells : Held.AtNodes;
        var shown = field.Extent == FieldExtent.Everywhere ? Shown.OnLandToo : Shown.WhereWet;
        return new Output(at => ValueOf(field, at), field.Read, held, shown);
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

    /// <summary>
    /// The depth between nodes. It is bilinear, except that a dry bank does not lift the surface beside it.
    /// </summary>
    private static double DepthBetween(ReadOnlySpan<(double Weight, Local Node)> corners, bool atPeak)
    {
        double wetShare = 0;
        double wetLevel = 0;
        foreach (var (weight, node) in corners)
        {
            double own = atPeak ? node.PeakDepth : node.Depth;
            wetShare += own > 0 ? weight : 0;
            wetLevel += own > 0 ? weight * (node.Bed + own) : 0;
        }

        double depth = 0;
        if (wetShare > 0)
        {
            double meanLevel = wetLevel / wetShare;
            foreach (var (weight, node) in corners)
            {
                double own = atPeak ? node.PeakDepth : node.Depth;
                depth += weight * (own > 0 ? own : Math.Min(meanLevel - node.Bed, 0));
            }
        }

        return Math.Max(depth, 0);
    }

    /// <summary>Decides what is at a place in a cell, and whether it is wet, for points and for maps.</summary>
    private Local AtPlace(CellPlace place, in Corners cell)
    {
        var (_, _, s, t) = place;
        ReadOnlySpan<(double Weight, Local Node)> corners =
        [
            ((1 - s) * (1 - t), cell.First),
            (s * (1 - t), cell.NextColumn),
            ((1 - s) * t, cell.NextRow),
            (s * t, cell.Opposite),
        ];
        bool skipsDry = cell.Other.Held == Held.AtFloodedCells;
        double bed = 0;
        double value = 0;
        double floodedShare = 0;
        var velocity = default(Point);
        foreach (var (weight, node) in corners)
        {
            bed += weight * node.Bed;
            velocity += weight * node.Velocity;
            // A node on a bank has the peaks of the sub-grid ditch beside it.
            bool counts = fine is null ? node.HasFlooded : node.Other > 0;
            value += counts || !skipsDry ? weight * node.Other : 0;
            floodedShare += counts ? weight : 0;
        }

        double depth = DepthBetween(corners, atPeak: false);
        double peak = floodedShare > 0 ? Math.Max(DepthBetween(corners, atPeak: true), depth) : 0;
        if (fine is not null)
        {
            (bed, depth) = fine.At(place, flow.Now.Depth);
            peak = cell.Other.Peak is { } highest ? Math.Max(fine.At(place, highest.Depths).Depth, depth) : 0;
        }

        value = skipsDry && floodedShare > 0 ? value / floodedShare : value;
        return new Local(bed, depth, IsWet: depth > 0, velocity, value, peak, HasFlooded: peak > 0);
    }

    /// <summary>Null for a field that is no peak. No peak is below the present value.</summary>
    private Output? PeakOutput(ProcessField field)
    {
        if (field.Entry == PeakProcess.Surface)
        {
            return Peak(at => geometry.Datum + (at.PeakLevel ?? at.Bed + at.PeakDepth), Held.AsDepth);
        }

        if (field.Entry == PeakProcess.Speed)
        {
            return Peak(at => at.AtLeast(at.Velocity.Length), Held.AtFloodedCells);
        }

        if (field.Entry == PeakProcess.Hazard)
        {
            return Peak(at => at.AtLeast(at.Depth * at.Velocity.Length), Held.AtFloodedCells);
        }

        // Time 0 is held as Tiny.
        return field.Entry == PeakProcess.Arrival
            ? Peak(
                at =>
                    !at.HasFlooded ? double.NaN
                    : at.Other > 2 * Tiny ? at.Other
                    : 0,
                Held.AtFloodedCells
            )
            : null;

        Output Peak(Func<Local, double> value, Held held) => new(value, field.Read, held, Shown.WhereFlooded);
    }

    private (Output Output, Stored Other) Find(string name)
    {
        var output = fields.GetValueOrDefault(name) ?? throw Names.Unknown("field", name, fields.Keys);
        Field values = output.Other?.Invoke() ?? geometry.NodeBed;
        var peak = output.Held switch
        {
            Held.AsDepth => new NodeSurface(flow, values),
            Held.AtFloodedCells => new NodeSurface(flow, flow.MaxDepth),
            _ => null,
        };
        return (output, new Stored(values, output.Held, peak));
    }

    private Local AtNode(int row, int column, Stored other)
    {
        nint k = geometry.Layout.Index(row, column);
        double depth = NodeDepth(surface, row, column);
        double peak = other.Peak is null ? 0 : Math.Max(depth, NodeDepth(other.Peak, row, column));
        double value = other.Held switch
        {
            Held.AtNodes => other.Values.At(k),
            Held.AtCells => geometry.NodeVolume(other.Values, k)[0] / (geometry.NodeArea.At(k) + Tiny),
            Held.AtFloodedCells => MeanOfFloodedCells(other.Values, k),
            _ => 0,
        };
        var velocity = flow.Now.Velocity.At(k);
        return new Local(geometry.NodeBed.At(k), depth, IsWet: depth > 0, velocity, value, peak, peak > 0);
    }

    private double NodeDepth(NodeSurface water, int row, int column) =>
        fine?.NodeDepth(row, column, water.Depths) ?? water.Depth(row, column);

    /// <summary>Of a partly wet cell, whose surface is not its mean depth above its bed; else null.</summary>
    private double? FineLevel(nint cell, double depth) =>
        fine is not null && depth > 0 ? geometry.CellBed.At(cell) + geometry.Height(cell, depth) : null;

    private double MeanOfFloodedCells(Field values, nint node)
    {
        nint below = node - geometry.Stride;
        double sum = 0;
        double area = 0;
        foreach (nint k in (ReadOnlySpan<nint>)[node, node - 1, below, below - 1])
        {
            double weight = HasFlooded(k) ? geometry.CellArea.At(k) : 0;
            sum += weight * values.At(k);
            area += weight;
        }

        return area > 0 ? sum / area : 0;
    }

    private bool HasFlooded(nint cell) =>
        geometry.CellArea.At(cell) > 0 && flow.MaxDepth.At(cell) > flow.DryDepth;

    private Local AtCell(int row, int column, Stored other)
    {
        nint k = geometry.Layout.Index(row, column);
        double depth = flow.Now.Depth.At(k);
        double bed = geometry.MeanOfCorners(geometry.NodeBed, k);
        double u = geometry.MeanOfCorners(flow.Now.Velocity.X, k);
        double v = geometry.MeanOfCorners(flow.Now.Velocity.Y, k);
        bool isAtNodes = other.Held == Held.AtNodes;
        double value = isAtNodes ? geometry.MeanOfCorners(other.Values, k) : other.Values.At(k);
        double peak = Math.Max(depth, other.Held == Held.AsDepth ? value : flow.MaxDepth.At(k));
        return new Local(
            bed,
            depth,
            IsWet: depth > flow.DryDepth,
            new Point(u, v),
            value,
            peak,
            HasFlooded(k)
        )
        {
            Level = FineLevel(k, depth),
            PeakLevel = FineLevel(k, peak),
        };
    }

    /// <param name="last">Those of the place before, which may share nodes with this one.</param>
    private Corners CornersOf(CellPlace place, Stored other, in Corners? last = null)
    {
        var (row, column, _, _) = place;
        if (last is { } same && same.Cell == new Cell(row, column))
        {
            return same;
        }

        var (first, nextRow) =
            last is { } before && before.Cell == new Cell(row, column - 1)
                ? (before.NextColumn, before.Opposite)
                : (AtNode(row, column, other), AtNode(row + 1, column, other));
        var nextColumn = AtNode(row, column + 1, other);
        var opposite = AtNode(row + 1, column + 1, other);
        return new Corners(new Cell(row, column), other, first, nextColumn, nextRow, opposite);
    }

    /// <param name="Other">Gives the field that <see cref="Local.Other"/> is read from.</param>
    private sealed record Output(
        Func<Local, double> Value,
        Func<Field>? Other = null,
        Held Held = Held.AtNodes,
        Shown Shown = Shown.WhereWet
    )
    {
        public bool IsShown(Local at) =>
            Shown switch
            {
                Shown.WhereWet => at.IsWet,
                Shown.WhereFlooded => at.HasFlooded,
                _ => true,
            };
    }

    /// <param name="Peak">The highest surface, if the field needs it.</param>
    private readonly record struct Stored(Field Values, Held Held, NodeSurface? Peak = null);

    private readonly record struct Corners(
        Cell Cell,
        Stored Other,
        Local First,
        Local NextColumn,
        Local NextRow,
        Local Opposite
    );

    /// <param name="PeakDepth">Under the highest surface. Only peak fields may use it.</param>
    /// <param name="HasFlooded">Whether it has ever been wet; likewise.</param>
    private readonly record struct Local(
        double Bed,
        double Depth,
        bool IsWet,
        Point Velocity,
        double Other,
        double PeakDepth,
        bool HasFlooded
    )
    {
        /// <summary>The surface, and the highest, where they are not the depth above the bed.</summary>
        public double? Level { get; init; }

        public double? PeakLevel { get; init; }

        public double WhenWet(double value) => IsWet ? value : 0;

        /// <summary>The peak in <see cref="Other"/>, or the present value if that is greater.</summary>
        public double AtLeast(double present) => HasFlooded ? Math.Max(Other, WhenWet(present)) : 0;
    }
}
