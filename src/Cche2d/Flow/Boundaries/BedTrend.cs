using Cche2d.Meshes;

namespace Cche2d.Flow.Boundaries;

/// <summary>
/// How the bed would go on beyond an opening. Surveys are rough, and often adverse or deepening at the rim,
/// so every estimate is a median, which no one node can move.
/// </summary>
internal sealed class BedTrend(Geometry geometry, BoundaryEdge[] edges)
{
    /// <summary>The most cross-sections that are looked at.</summary>
    private const int MaxSections = 48;

    /// <summary>The edges in from the rim whose median gives the bed there.</summary>
    private const int RimEdges = 5;

    /// <summary>A slope is clear if its estimates scatter by less than this share of it.</summary>
    private const double ClearScatter = 0.25;

    /// <summary>A smaller slope is round-off.</summary>
    private const double LeastSlope = 1e-9;

    private readonly double[] beds = new double[edges.Length];
    private readonly double[] distances = new double[MaxSections];
    private readonly double[] thalweg = new double[MaxSections];

    /// <summary>By section, the mean of its higher half.</summary>
    private readonly double[] banks = new double[MaxSections];
    private readonly nint[][] lines = SurveyLines.Behind(geometry, edges, MaxSections);
    private double[] work = [];

    /// <summary>The fall towards the opening; 0 if there is none, or it is lost in the scatter.</summary>
    public double Slope { get; private set; }

    /// <summary>The level at an edge (m).</summary>
    public double Bed(int edge) => beds[edge];

    public void Update()
    {
        Survey();
        var (slope, scatter) = FindSlope();
        Slope = slope > Math.Max(0.5 * scatter, LeastSlope) ? slope : 0;
        for (int n = 0; n < edges.Length; n++)
        {
            beds[n] = RimBed(edges[n]);
        }
    }

    private static double Mean(ReadOnlySpan<double> values)
    {
        double sum = 0;
        foreach (double value in values)
        {
            sum += value;
        }

        return sum / values.Length;
    }

    private static double Median(Span<double> values)
    {
        values.Sort();
        return 0.5 * (values[(values.Length - 1) / 2] + values[values.Length / 2]);
    }

    /// <summary>
    /// That of the last quarter or half of the mesh, if the thalweg and the banks clearly
    /// agree on it, as they do not in a pool. Otherwise that of the whole mesh, by the one that scatters
    /// less.
    /// </summary>
    private (double Slope, double Scatter) FindSlope()
    {
        int sections = lines.Length;
        for (int parts = 4; parts >= 2; parts /= 2)
        {
            int count = Math.Min(Math.Max(sections / parts, 2 * RimEdges), sections);
            var fit = Fit(thalweg, count);
            double disagreement = Math.Abs(Fit(banks, count).Slope - fit.Slope);
            if (Math.Max(fit.Scatter, disagreement) <= ClearScatter * Math.Abs(fit.Slope) + LeastSlope)
            {
                return fit;
            }
        }

        var ofThalweg = Fit(thalweg, sections);
        var ofBanks = Fit(banks, sections);
        return ofBanks.Slope > LeastSlope && ofBanks.Scatter < ofThalweg.Scatter ? ofBanks : ofThalweg;
    }

    /// <summary>
    /// Theil's incomplete method: the median slope between sections half the stretch apart, and the median
    /// deviation from it.
    /// </summary>
    private (double Slope, double Scatter) Fit(double[] levels, int count)
    {
        if (count < 2)
        {
            return (0, 0);
        }

        var slopes = work.AsSpan(0, count / 2);
        int apart = count - slopes.Length;
        for (int n = 0; n < slopes.Length; n++)
        {
            slopes[n] = (levels[n + apart] - levels[n]) / (distances[n + apart] - distances[n] + Tiny);
        }

        double slope = Median(slopes);
        foreach (ref double estimate in slopes)
        {
            estimate = Math.Abs(estimate - slope);
        }

        return (slope, Median(slopes));
    }

    private void Survey()
    {
        var last = default(Point);
        work = work.Length > 0 ? work : new double[Math.Max(MaxSections, lines.Max(line => line.Length))];
        for (int section = 0; section < lines.Length; section++)
        {
            int count = lines[section].Length;
            Point centre = ReadSection(lines[section]);
            work.AsSpan(0, count).Sort();
            banks[section] = Mean(work.AsSpan((count / 2)..count));
            thalweg[section] = work[0];
            distances[section] = section == 0 ? 0 : distances[section - 1] + (centre - last).Length;
            last = centre;
        }
    }

    /// <summary>Puts the beds of some cells into the work array, and returns their centre.</summary>
    private Point ReadSection(nint[] cells)
    {
        var sum = default(Point);
        for (int n = 0; n < cells.Length; n++)
        {
            var (row, column) = geometry.Layout.Locate(cells[n]);
            work[n] = geometry.CellBed.At(cells[n]);
            sum += geometry.Mesh.Centre(row, column);
        }

        return sum / cells.Length;
    }

    /// <summary>The median of the last edges' beds, each carried down the slope to the rim.</summary>
    private double RimBed(BoundaryEdge edge)
    {
        var family = edge.Family.Edges;
        double distance = 0;
        int count = 0;
        nint cell = edge.Cell;
        work[count++] = edge.Bed;
        for (; count < RimEdges && geometry.CellArea.At(cell) > 0; cell += edge.Step)
        {
            nint inner = edge.Index + count * edge.Step;
            distance += geometry.CellArea.At(cell) * edge.Length / edge.Normal.Dot(edge.Normal);
            work[count++] = family.Bed.At(inner) - Slope * distance;
        }

        return Median(work.AsSpan(0, count));
    }
}
