using Cche2d.Flow.Boundaries;
using Cche2d.Flow.Friction;
using Cche2d.Flow.State;
using Cche2d.Flow.Structures;
using Cche2d.Meshes;
using Cche2d.Solvers;

namespace Cche2d.Flow.Backwater;

/// <summary>
/// A first guess of a steady river, which spares the steps in which a front would cross a dry mesh. It
/// follows the lowest path from each inlet to an outlet, and finds the level of each short reach by the
/// standard step method, from the outlet upwards.
/// </summary>
internal sealed class BackwaterEstimate(
    FlowFields flow,
    BedFriction friction,
    BoundarySet boundaries,
    StructureSet structures
)
{
    /// <summary>The fewest cells of the path in one reach.</summary>
    private const int LeastReachCells = 6;

    /// <summary>
    /// On a fine mesh, reaches much shorter than the river is wide would each get a mere sliver of its section.
    /// </summary>
    private const int MostReaches = 40;

    /// <summary>
    /// Land behind a sill is filled only if the sill is below this share of the river's depth. A pond that a
    /// wrong guess had filled would stay.
    /// </summary>
    private const double SureDepth = 0.75;

    private readonly Geometry geometry = flow.Geometry;
    private readonly CellGraph graph = new(flow.Geometry, structures);

    /// <summary>
    /// Depths by cell index (m), no less than the present; null if no river has a dry stretch.
    /// </summary>
    public double[]? Depths()
    {
        var outlets = boundaries.Open.ToArray().OfType<LevelBoundary>().SelectMany(outlet => outlet.Edges);
        var (spill, downstream) = graph.Flood(outlets.Select(Seed), (_, _) => true);
        double[]? depths = null;
        foreach (var inlet in boundaries.Inlets)
        {
            int first = inlet.Edges.Select(edge => (int)edge.Cell).MinBy(cell => (spill[cell], Bed(cell)));
            if (inlet.Inflow <= 0 || double.IsInfinity(spill[first]))
            {
                continue;
            }

            List<int> path = [];
            for (int cell = first; cell != CellGraph.None; cell = downstream[cell])
            {
                path.Add(cell);
            }

            path.Reverse();
            if (path.Exists(cell => flow.Now.Depth.At(cell) <= flow.DryDepth))
            {
                depths ??= flow.Now.Depth.Slice(0, graph.Count).ToArray();
                Fill(depths, path, spill, inlet.Inflow);
            }
        }

        return depths;
    }

    private (int Cell, double Level) Seed(BoundaryEdge edge) =>
        ((int)edge.Cell, Math.Max(flow.Now.Level.At(edge.Ghost), Bed((int)edge.Cell)));

    private double Bed(int cell) => geometry.CellBed.At(cell);

    /// <param name="path">From the outlet to the inlet.</param>
    /// <param name="spill">By cell, the level below which its water cannot leave.</param>
    private void Fill(double[] depths, List<int> path, double[] spill, double discharge)
    {
        int reachCells = Math.Max(LeastReachCells, path.Count / MostReaches);
        int[] places = graph.Nearest(path);
        var (sills, _) = graph.Flood(path.Select(cell => (cell, Bed(cell))), (cell, neighbour) =>
            places[cell] / reachCells == places[neighbour] / reachCells
        );
        var reaches = Enumerable
            .Range(0, graph.Count)
            .Where(cell => double.IsFinite(sills[cell]))
            .ToLookup(cell => places[cell] / reachCells);

        double below = spill[path[0]];
        for (int first = 0; first < path.Count; first += reachCells)
        {
            int last = Math.Min(first + reachCells, path.Count) - 1;
            int[] cells = [.. reaches[first / reachCells]];
            var reach = new Reach(cells, sills, Length(path, first, last), below);
            double lowest = Math.Max(below, spill[path[last]]) + flow.DryDepth;
            double level = Root.Between(
                level => Capacity(reach, level) - discharge,
                lowest,
                lowest + Root.Deepest,
                1e-4
            );
            foreach (int cell in cells)
            {
                int nearest = path[places[cell]];
                double here = double.Lerp(below, level, (places[cell] - first + 1.0) / (last - first + 1));
                double sure = double.Lerp(spill[nearest], here, SureDepth);
                if (sills[cell] < sure || sills[cell] <= Bed(cell) + (here - sure))
                {
                    double height = sills[cell] < here ? here - Bed(cell) : 0;
                    depths[cell] = Math.Max(depths[cell], geometry.Moment(cell, height, power: 1));
                }
            }

            below = level;
        }
    }

    /// <summary>The chord, since a path of cells zigzags (m).</summary>
    private double Length(List<int> path, int first, int last)
    {
        double chord = (Centre(path[last]) - Centre(path[Math.Max(first - 1, 0)])).Length;
        return Math.Max(chord, Math.Sqrt(geometry.CellArea.At(path[last])));
    }

    private Point Centre(int cell)
    {
        var (row, column) = geometry.Layout.Locate(cell);
        return geometry.Mesh.Centre(row, column);
    }

    /// <summary>
    /// What friction lets pass under the fall from this level, and at most critical flow (m³/s).
    /// </summary>
    private double Capacity(Reach reach, double level)
    {
        double slope = (level - reach.LevelBelow) / reach.Length;
        double sum = 0;
        foreach (int cell in reach.Cells)
        {
            if (reach.Sills[cell] < level)
            {
                double depth = level - Bed(cell);
                double speed = Math.Min(
                    friction.NormalSpeed(cell, depth, slope),
                    Math.Sqrt(flow.Gravity * depth)
                );
                sum += geometry.CellArea.At(cell) * geometry.Moment(cell, depth, power: 1) * speed;
            }
        }

        return sum / reach.Length;
    }

    /// <param name="Sills">By cell, the level at which it joins the path.</param>
    private readonly record struct Reach(int[] Cells, double[] Sills, double Length, double LevelBelow);
}
