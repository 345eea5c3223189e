namespace Cche2d.Solvers;

/// <summary>
/// Stone's strongly implicit procedure (SIP): an incomplete LU factorisation whose two extra
/// diagonals are mostly cancelled by extrapolation. Every value waits for its west and south
/// neighbours, so each thread hands its rows on to the next, a strip of columns at a time. That gives the
/// serial result, and leaves every row in the cache of the thread that the other kernels give it to.
/// </summary>
internal sealed class StronglyImplicit(FiveDiagonal matrix, Sweep sweep, Func<Field> newField)
{
    /// <summary>
    /// Stone's α. At 1 the cancellation is exact for smooth fields, but the iteration can diverge.
    /// </summary>
    private const double UsualCancellation = 0.9;

    private const int CounterSpacing = 32;

    /// <summary>More strips shorten the wait for the first; fewer keep the runs through memory long.</summary>
    private const int StripsPerPart = 4;

    // L = pivot (1 − lowerWest − lowerSouth), U = 1 − upperEast − upperNorth.
    private readonly Field inversePivot = newField();
    private readonly Field lowerWest = newField();
    private readonly Field lowerSouth = newField();
    private readonly Field upperEast = newField();
    private readonly Field upperNorth = newField();
    private readonly int[] stripsDone = new int[(sweep.Team.Threads + 1) * CounterSpacing];

    private interface IRecurrence
    {
        static abstract bool Backwards { get; }

        void Apply(nint start, nint end);
    }

    /// <param name="cancellation">
    /// At 0 this is the plain incomplete factorisation, which never diverges.
    /// </param>
    public void Factorise(double cancellation = UsualCancellation) =>
        Run(new Factorisation(this, matrix, cancellation));

    /// <summary>
    /// Factorises on vectors, several times as fast. It is nearly as good where the matrix varies smoothly.
    /// </summary>
    public void EstimateFactors() => Run(new Estimate(this, matrix));

    /// <summary>Writes (LU)⁻¹ times each of two residuals. One pair may be passed twice.</summary>
    public void Apply(Field firstResidual, Field first, Field secondResidual, Field second)
    {
        Run(new Forward(this, firstResidual, first, secondResidual, second, matrix.Stride));
        Run(new Backward(this, first, second, matrix.Stride));
    }

    private void Run<TRecurrence>(TRecurrence recurrence)
        where TRecurrence : struct, IRecurrence
    {
        Array.Clear(stripsDone);
        sweep.Team.Run(new Pipeline<TRecurrence>(sweep.Region, recurrence, stripsDone), sweep.Region.Size);
    }

    private readonly struct Factorisation(StronglyImplicit factors, FiveDiagonal matrix, double cancellation)
        : IRecurrence
    {
        public static bool Backwards => false;

        public void Apply(nint start, nint end)
        {
            var upperEast = factors.upperEast;
            var upperNorth = factors.upperNorth;
            nint stride = matrix.Stride;
            double eastOfWest = upperEast.At(start - 1);
            double northOfWest = upperNorth.At(start - 1);
            for (nint k = start; k < end; k++)
            {
                double eastOfSouth = upperEast.At(k - stride);
                double northOfSouth = upperNorth.At(k - stride);
                double south = matrix.South.At(k) / (1 - cancellation * eastOfSouth);
                double west = matrix.West.At(k);
                double own = matrix.Centre.At(k) + south * (cancellation * eastOfSouth - northOfSouth);

                // Scaled by the west term's divisor, so that one division, not two, lies on the path from
                // node to node.
                double divisor = 1 - cancellation * northOfWest;
                double pivot = own + cancellation * (west - own) * northOfWest - west * eastOfWest;
                double scale = matrix.Centre.At(k) > 0 ? 1 / pivot : 0;
                double inverse = divisor * scale;
                factors.inversePivot.At(k) = inverse;
                factors.lowerWest.At(k) = west * scale;
                factors.lowerSouth.At(k) = south * inverse;
                eastOfWest = (matrix.East.At(k) + cancellation * south * eastOfSouth) * divisor * scale;
                upperEast.At(k) = eastOfWest;
                northOfWest = (matrix.North.At(k) * divisor + cancellation * northOfWest * west) * scale;
                upperNorth.At(k) = northOfWest;
            }
        }
    }

    /// <summary>
    /// <see cref="Factorisation"/> with no wait for the west neighbour. Its factors are taken to be those that
    /// the node itself would have without it. They still sum to less than 1, so every pivot is positive.
    /// </summary>
    private readonly struct Estimate(StronglyImplicit factors, FiveDiagonal matrix) : IRecurrence
    {
        public static bool Backwards => false;

        public void Apply(nint start, nint end)
        {
            const double Alpha = UsualCancellation;
            for (nint k = start; k < end; k += Wide.Count)
            {
                Wide isUnknown = matrix.Centre[k] > 0;
                Wide eastOfSouth = factors.upperEast[k - matrix.Stride];
                Wide northOfSouth = factors.upperNorth[k - matrix.Stride];
                Wide south = matrix.South[k] / (1 - Alpha * eastOfSouth);
                Wide own = matrix.Centre[k] + south * (Alpha * eastOfSouth - northOfSouth);
                Wide east = matrix.East[k] + Alpha * south * eastOfSouth;
                Wide north = matrix.North[k];

                // The west neighbour's factors are east/own and north/own.
                Wide west = matrix.West[k] / (own - Alpha * north);
                Wide inverse = 1 / (own + west * (Alpha * north - east));
                factors.inversePivot[k] = isUnknown & inverse;
                factors.lowerWest[k] = isUnknown & (west * own * inverse);
                factors.lowerSouth[k] = isUnknown & (south * inverse);
                factors.upperEast[k] = isUnknown & (east * inverse);
                factors.upperNorth[k] = isUnknown & ((north + Alpha * west * north) * inverse);
            }
        }
    }

    /// <summary>
    /// Solves L x = residual: x = residual / pivot + lowerWest x_west + lowerSouth x_south.
    /// </summary>
    private readonly struct Forward(
        StronglyImplicit factors,
        Field firstResidual,
        Field first,
        Field secondResidual,
        Field second,
        nint stride
    ) : IRecurrence
    {
        public static bool Backwards => false;

        public void Apply(nint start, nint end)
        {
            var inverse = factors.inversePivot;
            var west = factors.lowerWest;
            var south = factors.lowerSouth;
            var residualOfX = firstResidual;
            var residualOfY = secondResidual;
            var x = first;
            var y = second;
            nint step = stride;
            Wide westX = new(x.At(start - 1));
            Wide westY = new(y.At(start - 1));
            for (nint k = start; k < end; k += Wide.Count)
            {
                Wide knownX = inverse[k] * residualOfX[k] + south[k] * x[k - step];
                Wide knownY = inverse[k] * residualOfY[k] + south[k] * y[k - step];
                (x[k], y[k]) = Recurrence.Solve(west[k], knownX, knownY, ref westX, ref westY, direction: 1);
            }
        }
    }

    /// <summary>Back substitution, in place: x += upperEast x_east + upperNorth x_north.</summary>
    private readonly struct Backward(StronglyImplicit factors, Field first, Field second, nint stride)
        : IRecurrence
    {
        public static bool Backwards => true;

        public void Apply(nint start, nint end)
        {
            var east = factors.upperEast;
            var north = factors.upperNorth;
            var x = first;
            var y = second;
            nint step = stride;
            Wide eastX = new(x.At(end));
            Wide eastY = new(y.At(end));
            for (nint k = end - Wide.Count; k >= start; k -= Wide.Count)
            {
                Wide knownX = x[k] + north[k] * x[k + step];
                Wide knownY = y[k] + north[k] * y[k + step];
                (x[k], y[k]) = Recurrence.Solve(east[k], knownX, knownY, ref eastX, ref eastY, direction: -1);
            }
        }
    }

    /// <param name="stripsDone">By a part's turn: how many strips the part before it has finished.</param>
    private readonly struct Pipeline<TRecurrence>(Region region, TRecurrence recurrence, int[] stripsDone)
        : IJob
        where TRecurrence : struct, IRecurrence
    {
        public static bool RunsBackwards => TRecurrence.Backwards;

        public void Run(Part part)
        {
            int blocks = region.Layout.BlocksPerRow;
            int strips = part.Count == 1 ? 1 : Math.Min(StripsPerPart * part.Count, blocks);
            var (firstRow, endRow) = region.RowsOf(part);
            int turn = RunsBackwards ? part.Count - 1 - part.Index : part.Index;
            for (int done = 0; done < strips; done++)
            {
                if (turn > 0)
                {
                    WorkerTeam.Await(ref stripsDone[turn * CounterSpacing], done + 1);
                }

                int strip = RunsBackwards ? strips - 1 - done : done;
                int firstColumn = blocks * strip / strips * Layout.BlockWidth;
                int endColumn = blocks * (strip + 1) / strips * Layout.BlockWidth;
                Apply(new Tile(firstColumn, endColumn, firstRow, endRow));
                Volatile.Write(ref stripsDone[(turn + 1) * CounterSpacing], done + 1);
            }
        }

        private void Apply(Tile tile)
        {
            var layout = region.Layout;
            for (int done = 0; done < tile.EndRow - tile.FirstRow; done++)
            {
                int row = RunsBackwards ? tile.EndRow - 1 - done : tile.FirstRow + done;
                foreach (var stretch in region.Rows(row, row + 1))
                {
                    nint start = Math.Max(stretch.Start, layout.Index(row, tile.Start));
                    nint end = Math.Min(stretch.End, layout.Index(row, tile.End));
                    if (start < end)
                    {
                        recurrence.Apply(start, end);
                    }
                }
            }
        }
    }
}
