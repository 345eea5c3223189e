using Cche2d.Flow.Structures;
using Cche2d.Meshes;

namespace Cche2d.Flow.Backwater;

/// <summary>The active cells, and the sills over which water passes between them.</summary>
internal sealed class CellGraph(Geometry geometry, StructureSet structures)
{
    /// <summary>By cell, the ways through structures.</summary>
    private readonly ILookup<int, (int Cell, double Sill)> passages = PassagesOf(structures);

    /// <summary>Marks a cell that has no parent.</summary>
    public const int None = -1;

    /// <summary>The length of an array with a value for each cell.</summary>
    public int Count { get; } = (int)geometry.Layout.Index(geometry.Layout.Rows, 0);

    /// <summary>
    /// Lets water rise from the seeds (the priority flood of Barnes et al. 2014). Returns the lowest level at
    /// which it reaches each cell, infinite if it never does, and the cell that it comes from.
    /// </summary>
    /// <param name="mayPass">Whether water may go from one cell to its neighbour.</param>
    public (double[] Levels, int[] Parents) Flood(
        IEnumerable<(int Cell, double Level)> seeds,
        Func<int, int, bool> mayPass
    )
    {
        double[] levels = new double[Count];
        int[] parents = new int[Count];
        Array.Fill(levels, double.PositiveInfinity);

        // Cells at one level are taken in turn, so a pool is crossed by the shortest way.
        var queue = new PriorityQueue<int, (double Level, int Turn)>();
        int turn = 0;
        foreach (var (cell, level) in seeds)
        {
            Reach(cell, level, None);
        }

        while (queue.TryDequeue(out int cell, out _))
        {
            foreach (var (neighbour, sill) in Neighbours(cell))
            {
                if (mayPass(cell, neighbour))
                {
                    Reach(neighbour, Math.Max(levels[cell], sill), cell);
                }
            }
        }

        return (levels, parents);

        void Reach(int cell, double level, int parent)
        {
            if (level < levels[cell])
            {
                levels[cell] = level;
                parents[cell] = parent;
                queue.Enqueue(cell, (level, turn++));
            }
        }
    }

    /// <summary>
    /// By cell, the place in the path of its nearest cell there; None if it has no way to it.
    /// </summary>
    public int[] Nearest(List<int> path)
    {
        int[] places = new int[Count];
        Array.Fill(places, None);
        foreach (var (place, cell) in path.Index())
        {
            places[cell] = place;
        }

        var queue = new Queue<int>(path);
        while (queue.TryDequeue(out int cell))
        {
            foreach (var (neighbour, _) in Neighbours(cell))
            {
                if (places[neighbour] == None)
                {
                    places[neighbour] = places[cell];
                    queue.Enqueue(neighbour);
                }
            }
        }

        return places;
    }

    private static ILookup<int, (int Cell, double Sill)> PassagesOf(StructureSet structures)
    {
        var ways =
            from structure in structures.All.ToArray()
            from way in structure.Passages.Index()
            let sill = structure.Sill(way.Index)
            where double.IsFinite(sill)
            from ends in new[] { (way.Item.From, way.Item.To), (way.Item.To, way.Item.From) }
            select (From: (int)ends.Item1, To: (int)ends.Item2, sill);
        return ways.ToLookup(way => way.From, way => (way.To, way.sill));
    }

    private IEnumerable<(int Cell, double Sill)> Neighbours(int cell)
    {
        foreach (var (neighbour, sill) in passages[cell])
        {
            yield return (neighbour, Math.Max(sill, geometry.CellBed.At(neighbour)));
        }
        for (int side = 0; side < 4; side++)
        {
            var edges = side < 2 ? geometry.Xi : geometry.Eta;
            int neighbour = cell + (int)(side % 2 == 0 ? edges.Across : -edges.Across);
            int edge = Math.Max(cell, neighbour);
            if (edges.Shape.At(edge) > 0 && geometry.CellArea.At(neighbour) > 0)
            {
                yield return (neighbour, Math.Max(edges.Bed.At(edge), geometry.CellBed.At(neighbour)));
            }
        }
    }
}
