namespace Cche2d.Meshes;

/// <summary>What a mesh's mask does to a stretch of its rim.</summary>
/// <param name="cellAt">The cell at a place along the side, so many cells in from it.</param>
/// <param name="first">The first place of the stretch.</param>
/// <param name="end">The place after its last.</param>
internal sealed class RimMask(Mesh mesh, Func<int, int, (int Row, int Column)> cellAt, int first, int end)
{
    /// <summary>The river's section is sought at least this many cells in.</summary>
    private const int LeastReach = 3;

    /// <summary>Gives a flat section some depth (m).</summary>
    private const double LeastDepth = 0.01;

    private IEnumerable<int> Places => Enumerable.Range(first, end - first);

    /// <summary>Whether some cell of the stretch is masked for want of a bed level.</summary>
    public bool LacksBed => Places.Any(place => !IsActive(place, 0) && !double.IsFinite(Bed(place, 0)));

    /// <summary>How many cells in the first active one lies; null if there is none.</summary>
    public int? FirstActiveLine()
    {
        for (int line = 0; line < Math.Max(mesh.Rows, mesh.Columns); line++)
        {
            if (ActivePlaces(line).Length > 0)
            {
                return line;
            }
        }

        return null;
    }

    /// <summary>
    /// The largest share of a section's conveyance that the rim lacks, among the sections within one width of
    /// the opening.
    /// </summary>
    public double MaskedShare()
    {
        int open = ActivePlaces(line: 0).Length;
        int reach = open < end - first ? Math.Max(open, LeastReach) : 1;
        return Enumerable.Range(1, reach).Max(line => MaskedShare(line, open));
    }

    /// <summary>Of the conveyance below the section's mean bed.</summary>
    private double MaskedShare(int line, int open)
    {
        int[] places = ActivePlaces(line);
        if (places.Length <= open)
        {
            return 0;
        }

        double level = places.Average(place => Bed(place, line)) + LeastDepth;
        int[] hidden = [.. places.Where(place => !IsActive(place, 0))];

        // A channel that only shifts along the side loses nothing.
        double widening = (double)(places.Length - open) / hidden.Length;
        return widening * hidden.Sum(Conveyance) / places.Sum(Conveyance);

        double Conveyance(int place) => Math.Pow(Math.Max(level - Bed(place, line), 0), 5.0 / 3);
    }

    private int[] ActivePlaces(int line) => [.. Places.Where(place => IsActive(place, line))];

    private bool IsActive(int place, int line)
    {
        var (row, column) = cellAt(place, line);
        return mesh.IsActive(row, column);
    }

    private double Bed(int place, int line)
    {
        var (row, column) = cellAt(place, line);
        return mesh.MeanBed(new Cell(row, column));
    }
}
