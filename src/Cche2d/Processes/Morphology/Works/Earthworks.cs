using Cche2d.Meshes;
using Cche2d.Sediment;
using Cche2d.Settings;

namespace Cche2d.Processes.Morphology.Works;

/// <summary>
/// Dredges and dumps at the nodes within a polygon. Volumes are of bed, with its pores (m³). Each job is
/// checked as it is planned, and changes nothing until it is done.
/// </summary>
internal sealed class Earthworks(ProcessSite site, SedimentTransport sediment)
{
    /// <summary>A higher heap is a mistake of place or unit (m).</summary>
    private const double HighestHeap = 1000;

    /// <summary>Beyond this, a level is a mark of no data (m).</summary>
    private const double FarthestLevel = 1e5;

    private readonly Geometry geometry = site.Flow.Geometry;

    public int Classes => sediment.Budget.BySize.Length;

    /// <summary>A job that cuts the bed down to a level, and returns what it took of each class.</summary>
    public Func<double[]> PlanDredging(Named<Polygon> where, MeshValues level)
    {
        Dictionary<nint, double> levels = [];
        foreach (nint node in NodesWithin(where.Value))
        {
            var (row, column) = geometry.Layout.Locate(node);
            double given = level.AtNode(geometry.Mesh, row, column);
            if (!(Math.Abs(given) < FarthestLevel))
            {
                throw new InputException(
                    $"{level.Name} must be a level in metres, but is {given} at the node at row {row}, column {column}."
                )
                {
                    Setting = level.Name,
                };
            }

            levels[node] = given - geometry.Datum;
        }

        return levels.Count > 0
            ? () => Dredge(levels)
            : throw where.Error(
                "holds no node of the mesh. It lies off the mesh, or the cells are too large"
            );
    }

    /// <summary>A job that lays a volume evenly. A polygon between the nodes stands for its cell.</summary>
    /// <param name="fractions">Null for the make-up of the surface.</param>
    public Action PlanDumping(Named<Polygon> where, Named<double> volume, Named<double[]>? fractions)
    {
        var polygon = where.Value;
        nint[] nodes = NodesWithin(polygon);
        if (nodes.Length == 0)
        {
            var place = geometry.Mesh.Locator.Find(polygon.Middle)
                ?? throw where.Error("lies in no active cell of the mesh");
            nodes = geometry.OwnCorners(geometry.Layout.Index(place.Row, place.Column));
        }

        if (!(double.IsFinite(volume.Value) && volume.Value >= 0))
        {
            throw volume.Error($"must be zero or positive, in m³, but is {volume.Value}");
        }

        double area = nodes.Sum(node => geometry.NodeArea.At(node));
        double thickness = volume.Value / area;
        if (thickness > HighestHeap)
        {
            throw volume.Error($"would make a heap {thickness:G3} m high, on {area:G4} m²");
        }

        double[]? grading = fractions is { } given ? Grading(given) : null;
        return () => Dump([.. nodes], thickness, grading);
    }

    private double[] Grading(Named<double[]> fractions)
    {
        double[] shares = fractions.Value;
        if (Array.FindIndex(shares, share => !GradingSettings.IsFraction(share)) is >= 0 and var n)
        {
            var wrong = new Named<double>($"{fractions.Name}[{n}]", shares[n]);
            throw wrong.Error($"must be {GradingSettings.Fraction}, but is {wrong.Value}");
        }

        if (shares.Length != Classes)
        {
            throw fractions.Error($"needs one share for each class, so {Classes}, but has {shares.Length}");
        }

        double sum = shares.Sum();
        return Math.Abs(sum - 1) <= GradingSettings.Rounding
            ? [.. shares.Select(share => share / sum)]
            : throw fractions.Error($"must sum to 1, but sum to {sum:G6}");
    }

    private nint[] NodesWithin(Polygon polygon)
    {
        var mesh = geometry.Mesh;
        var nodes =
            from cell in mesh.Locator.Near(polygon.Overlaps)
            from node in geometry.CornersOf(geometry.Layout.Index(cell.Row, cell.Column))
            let place = geometry.Layout.Locate(node)
            where polygon.Covers(mesh.Origin + mesh.Node(place.Row, place.Column))
            select node;
        return [.. nodes.Distinct().Order()];
    }

    private double[] Dredge(Dictionary<nint, double> levels)
    {
        var cut = new GroundCut(geometry, sediment.Bed, levels);
        var rise = site.Filled(k => -cut.Depth(k));
        if (sediment.Mixture is not { } mixture)
        {
            Move(levels.Keys, rise, cut.CutFineGround);
            return [Math.Abs(geometry.OverNodes(rise))];
        }

        double[] before = [.. Enumerable.Range(0, Classes).Select(mixture.Layers.Gain)];
        Move(levels.Keys, rise, cut.CutFineGround);
        mixture.Dig(rise);
        return [.. before.Select((had, size) => Math.Max(had - mixture.Layers.Gain(size), 0))];
    }

    private void Dump(HashSet<nint> nodes, double thickness, double[]? grading)
    {
        var rise = site.Filled(k => nodes.Contains(k) ? thickness : 0);
        Move(nodes, rise, () => new FineGround(geometry, nodes).Shift(node => rise.At(node)));
        sediment.Mixture?.Lay(rise, grading);
    }

    private void Move(IEnumerable<nint> within, Field rise, Action moveFineGround)
    {
        nint[] nodes = [.. within.Where(node => rise.At(node) != 0)];
        site.Solver.Diagnose();
        var water = new HeldSurface(site.Flow, nodes);
        if (geometry.Fine is not null)
        {
            moveFineGround();
        }

        foreach (nint node in nodes)
        {
            sediment.Bed.MoveAt(node, rise.At(node));
        }

        geometry.SpreadBed();
        water.Restore(sediment.Suspension.Loads.Select(load => load.Scalar.Values));
        sediment.Control.Forget();
    }
}
