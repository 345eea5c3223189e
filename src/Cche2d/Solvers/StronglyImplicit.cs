namespace Cche2d.Solvers;

/// <summary>
/// Stone's strongly implicit procedure (SIP): an incomplete LU factorisation whose two extra
/// diagonals are mostly cancelled by extrapolation. Every value waits for its west and south
/// neighbours, so threads work as a pipeline on strips of columns, and give the serial result.
/// </summary>
internal sealed class StronglyImplicit(FiveDiagonal matrix, Sweep sweep, Func<Field> newField)
{
    /// <summary>Stone's α. At 1 the cancellation is exact for smooth fields, but the iteration can diverge.</summary>
    private const double Cancellation = 0.9;

    private const int CounterSpacing = 32;

    // L = pivot (1 − lowerWest − lowerSouth), U = 1 − upperEast − upperNorth.
    private readonly Field inversePivot = newField(), lowerWest = newField(), lowerSouth = newField();
    private readonly Field upperEast = newField(), upperNorth = newField();
    private readonly int[] rowsDone = new int[(sweep.Team.Threads + 1) * CounterSpacing];

    private interface IRecurrence
    {
        static abstract bool Backwards { get; }

        void Apply(nint start, nint end);
    }

    public void Factorise() => Run(new Factorisation(this, matrix));

    /// <summary>Replaces two residuals by (LU)⁻¹ times each. One field may be passed twice.</summary>
    public void Apply(Field first, Field second)
    {
        Run(new Forward(this, first, second, matrix.Stride));
        Run(new Backward(this, first, second, matrix.Stride));
    }

    private void Run<TRecurrence>(TRecurrence recurrence)
        where TRecurrence : struct, IRecurrence
    {
        Array.Clear(rowsDone);
        sweep.Team.Run(new Pipeline<TRecurrence>(sweep.Region, recurrence, rowsDone), sweep.Region.Size);
    }

    private readonly struct Factorisation(StronglyImplicit factors, FiveDiagonal matrix) : IRecurrence
    {
        public static bool Backwards => false;

        public void Apply(nint start, nint end)
        {
            var (upperEast, upperNorth, stride) = (factors.upperEast, factors.upperNorth, matrix.Stride);
            double eastOfWest = upperEast.At(start - 1), northOfWest = upperNorth.At(start - 1);
            for (nint k = start; k < end; k++)
            {
                double eastOfSouth = upperEast.At(k - stride), northOfSouth = upperNorth.At(k - stride);
                double west = matrix.West.At(k) / (1 - Cancellation * northOfWest);
                double south = matrix.South.At(k) / (1 - Cancellation * eastOfSouth);
                double pivot = matrix.Centre.At(k) + south * (Cancellation * eastOfSouth - northOfSouth)
                    + west * (Cancellation * northOfWest - eastOfWest);
                double inverse = matrix.Centre.At(k) > 0 ? 1 / pivot : 0;
                factors.inversePivot.At(k) = inverse;
                factors.lowerWest.At(k) = west * inverse;
                factors.lowerSouth.At(k) = south * inverse;
                upperEast.At(k) = eastOfWest = (matrix.East.At(k) + Cancellation * south * eastOfSouth) * inverse;
                upperNorth.At(k) = northOfWest = (matrix.North.At(k) + Cancellation * northOfWest * west) * inverse;
            }
        }
    }

    private readonly struct Forward(StronglyImplicit factors, Field first, Field second, nint stride) : IRecurrence
    {
        public static bool Backwards => false;

        public void Apply(nint start, nint end)
        {
            var (inverse, west, south) = (factors.inversePivot, factors.lowerWest, factors.lowerSouth);
            var (x, y, step) = (first, second, stride);
            double a = x.At(start - 1), b = y.At(start - 1);
            for (nint k = start; k < end; k++)
            {
                a = double.MultiplyAddEstimate(west.At(k), a, inverse.At(k) * x.At(k) + south.At(k) * x.At(k - step));
                b = double.MultiplyAddEstimate(west.At(k), b, inverse.At(k) * y.At(k) + south.At(k) * y.At(k - step));
                (x.At(k), y.At(k)) = (a, b);
            }
        }
    }

    private readonly struct Backward(StronglyImplicit factors, Field first, Field second, nint stride) : IRecurrence
    {
        public static bool Backwards => true;

        public void Apply(nint start, nint end)
        {
            var (east, north) = (factors.upperEast, factors.upperNorth);
            var (x, y, step) = (first, second, stride);
            double a = x.At(end), b = y.At(end);
            for (nint k = end - 1; k >= start; k--)
            {
                a = double.MultiplyAddEstimate(east.At(k), a, x.At(k) + north.At(k) * x.At(k + step));
                b = double.MultiplyAddEstimate(east.At(k), b, y.At(k) + north.At(k) * y.At(k + step));
                (x.At(k), y.At(k)) = (a, b);
            }
        }
    }

    private readonly struct Pipeline<TRecurrence>(Region region, TRecurrence recurrence, int[] rowsDone) : IJob
        where TRecurrence : struct, IRecurrence
    {
        public void Run(int part, int parts)
        {
            var layout = region.Layout;
            int strip = TRecurrence.Backwards ? parts - 1 - part : part;
            int firstColumn = layout.BlocksPerRow * strip / parts * Layout.BlockWidth;
            int endColumn = layout.BlocksPerRow * (strip + 1) / parts * Layout.BlockWidth;
            for (int done = 0; done < layout.Rows; done++)
            {
                if (part > 0)
                {
                    WorkerTeam.Await(ref rowsDone[part * CounterSpacing], done + 1);
                }

                int row = TRecurrence.Backwards ? layout.Rows - 1 - done : done;
                foreach (var stretch in region.Rows(row, row + 1))
                {
                    nint start = Math.Max(stretch.Start, layout.Index(row, firstColumn));
                    nint end = Math.Min(stretch.End, layout.Index(row, endColumn));
                    if (start < end)
                    {
                        recurrence.Apply(start, end);
                    }
                }

                Volatile.Write(ref rowsDone[(part + 1) * CounterSpacing], done + 1);
            }
        }
    }
}
