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
    private readonly double[] work = new double[Math.Max(MaxSections, CellsAcross(geometry, edges[0]))];
    private int sections;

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

    private static int CellsAcross(Geometry geometry, BoundaryEdge edge) =>
        (edge.Family.Edges == geometry.Xi ? geometry.Layout.Rows : geometry.Layout.Columns) - 1;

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

    /// <summary>Measures the mesh lines that run parallel to the opening, from there inwards.</summary>
    private void Survey()
    {
        var rim = edges[0];
        bool areColumns = rim.Family.Edges == geometry.Xi;
        int lines = (areColumns ? geometry.Layout.Columns : geometry.Layout.Rows) - 1;
        var last = default(Point);
        sections = 0;
        for (int line = 0; line < lines; line += Layout.Ceiling(lines, MaxSections))
        {
            int index = rim.Inwards > 0 ? line : lines - 1 - line;
            var (count, centre) = ReadSection(index, areColumns);
            if (count == 0)
            {
                return;
            }

            work.AsSpan(0, count).Sort();
            banks[sections] = Mean(work.AsSpan((count / 2)..count));
            thalweg[sections] = work[0];
            distances[sections] = sections == 0 ? 0 : distances[sections - 1] + (centre - last).Length;
            last = centre;
            sections++;
        }
    }

    /// <summary>Puts the beds of a line's active cells into the work array.</summary>
    private (int Count, Point Centre) ReadSection(int index, bool isColumn)
    {
        int count = 0;
        var sum = default(Point);
        for (int n = 0; n < CellsAcross(geometry, edges[0]); n++)
        {
            var (row, column) = isColumn ? (n, index) : (index, n);
            if (geometry.Mesh.IsActive(row, column))
            {
                work[count++] = geometry.CellBed.At(geometry.Layout.Index(row, column));
                sum += geometry.Mesh.Centre(row, column);
            }
        }

        return (count, sum / count);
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
            distance += geometry.CellArea.At(cell) / edge.Length;
            work[count++] = family.Bed.At(inner) - Slope * distance;
        }

        return Median(work.AsSpan(0, count));
    }
}
