namespace Cche2d.Meshes.Lines;

/// <summary>
/// The land on the two sides of a line. A cell belongs to the side whose deepest cell it reaches more easily,
/// without crossing the line (Dijkstra). A side is true for the left, and null stands for neither.
/// </summary>
internal sealed class Valley
{
    /// <summary>
    /// A cell a metre above the river at a line is as hard as so many, so ways follow the valley.
    /// </summary>
    private const double CellsPerMetre = 30;

    /// <summary>
    /// Ground that is this far above the river at the line may part it from another valley (m).
    /// </summary>
    private const double HighestRiffle = 1;

    /// <summary>Each metre more hides so many metres of the fall beyond it.</summary>
    private const double RidgeWeight = 10;

    /// <summary>Bumps move the mean bed of a side by less than this share of their height.</summary>
    private const double BumpsInMean = 0.1;

    /// <summary>Less fall than this is none (m).</summary>
    private const double LeastFall = 1e-4;

    private readonly Mesh mesh;
    private readonly double riverBed;
    private readonly Way?[] ways;

    public Valley(Mesh mesh, LineEdge[] edges)
    {
        this.mesh = mesh;
        ways = new Way?[mesh.CellCount];
        HashSet<(Cell, Side)> barred = [.. edges.Select(edge => (edge.Cell, edge.Side))];
        var queue = new PriorityQueue<(Cell Cell, Way Way), double>();
        riverBed = double.NegativeInfinity;
        foreach (var side in edges.GroupBy(edge => edge.Meeting.IsFromLeft, edge => edge.Cell))
        {
            Cell deepest = side.MinBy(mesh.MeanBed);
            double bed = mesh.MeanBed(deepest);
            riverBed = Math.Max(riverBed, bed);
            queue.Enqueue((deepest, new Way(side.Key, Effort: 0, Lowest: bed, Highest: bed, Climb: 0)), 0);
        }

        while (queue.TryDequeue(out var reached, out _))
        {
            var (cell, way) = reached;
            if (ways[mesh.IndexOf(cell)] is not null)
            {
                continue;
            }

            ways[mesh.IndexOf(cell)] = way;
            double effort = way.Effort + 1 + CellsPerMetre * Math.Max(mesh.MeanBed(cell) - riverBed, 0);
            var open = Cell.Sides.Where(side => !barred.Contains((cell, side)));
            foreach (var next in open.Select(cell.Beyond).Where(mesh.IsActive))
            {
                queue.Enqueue((next, way.Onto(mesh.MeanBed(next), effort)), effort);
            }
        }
    }

    /// <summary>Whether neither side leads to a lower place than the other.</summary>
    public bool IsLevel => Math.Abs(Survey(isLeft: true).Exit - Survey(isLeft: false).Exit) <= LeastFall;

    /// <summary>The side of each cell that reaches the line.</summary>
    public bool[] SidesOf(IEnumerable<Cell> cells) => [.. WaysTo(cells).Select(way => way.IsLeft)];

    /// <summary>The side of the cell that reaches the line most easily.</summary>
    public bool? SideOfNearest(IEnumerable<Cell> cells) =>
        WaysTo(cells).OrderBy(way => way.Effort).Select(way => (bool?)way.IsLeft).FirstOrDefault();

    /// <summary>Of the cells of both sides.</summary>
    public double Share(bool isLeft) => SidesOf(mesh.ActiveCells()).Average(side => side == isLeft ? 1.0 : 0);

    /// <summary>
    /// The side that leads to the lower place on the rim. If the bumps on either way are higher than that
    /// fall, its land must be clearly lower as a whole too.
    /// </summary>
    public bool? LowerSide()
    {
        var (left, right) = (Survey(isLeft: true), Survey(isLeft: false));
        bool isLeft = left.Exit < right.Exit;
        var (lower, upper) = isLeft ? (left, right) : (right, left);
        double fall = upper.Exit - lower.Exit;
        double bumps = Math.Max(left.Bumps, right.Bumps);
        bool isClear = fall > bumps || upper.MeanBed - lower.MeanBed > BumpsInMean * bumps;
        return fall > LeastFall && isClear ? isLeft : null;
    }

    private IEnumerable<Way> WaysTo(IEnumerable<Cell> cells) =>
        cells.Select(cell => ways[mesh.IndexOf(cell)]).OfType<Way>();

    /// <summary>
    /// A side's lowest level on the rim, the largest climb on the way there, and its mean bed (m).
    /// </summary>
    private (double Exit, double Bumps, double MeanBed) Survey(bool isLeft)
    {
        Cell[] land = [.. mesh.ActiveCells().Where(cell => ways[mesh.IndexOf(cell)]?.IsLeft == isLeft)];
        var exits =
            from cell in land
            where !Cell.Sides.Select(cell.Beyond).All(mesh.IsActive)
            let way = ways[mesh.IndexOf(cell)]!.Value
            let ridge = Math.Max(way.Highest - riverBed - HighestRiffle, 0)
            select (mesh.MeanBed(cell) + RidgeWeight * ridge, way.Climb);
        var (exit, bumps) = exits.DefaultIfEmpty((riverBed, 0)).Min();
        return (exit, bumps, land.Select(mesh.MeanBed).DefaultIfEmpty(riverBed).Average());
    }

    /// <summary>
    /// The easiest way from the line to a cell, with its extreme beds and its largest rise (m).
    /// </summary>
    private readonly record struct Way(
        bool IsLeft,
        double Effort,
        double Lowest,
        double Highest,
        double Climb
    )
    {
        public Way Onto(double bed, double effort) =>
            new(IsLeft, effort, Math.Min(Lowest, bed), Math.Max(Highest, bed), Math.Max(Climb, bed - Lowest));
    }
}
