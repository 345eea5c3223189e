namespace Cche2d.Compute;

/// <summary>
/// Runs kernels over a region, a vector at a time, with rows shared among the team. Sums are taken
/// by row and then added in row order, so they do not depend on the number of threads.
/// </summary>
internal sealed class Sweep(Region region, WorkerTeam team)
{
    private readonly Totals[] rowTotals = new Totals[region.Layout.Rows];

    public Region Region => region;

    public WorkerTeam Team => team;

    public void Run<TKernel>(TKernel kernel)
        where TKernel : struct, IKernel => team.Run(new KernelJob<TKernel, NoKernel>(region, kernel, default), region.Size);

    /// <summary>Two independent kernels in one pass over memory, stretch by stretch.</summary>
    public void Run<TFirst, TSecond>(TFirst first, TSecond second)
        where TFirst : struct, IKernel
        where TSecond : struct, IKernel => team.Run(new KernelJob<TFirst, TSecond>(region, first, second), region.Size);

    public Totals Reduce<TKernel>(TKernel kernel)
        where TKernel : struct, IReduction
    {
        team.Run(new ReductionJob<TKernel>(region, kernel, rowTotals), region.Size);
        Totals totals = default;
        foreach (var row in rowTotals)
        {
            totals += row;
        }

        return totals;
    }

    [MethodImpl(NoInlining)]
    private static void Apply<TKernel>(TKernel kernel, nint start, nint end)
        where TKernel : struct, IKernel
    {
        for (nint k = start; k < end; k += Wide.Count)
        {
            kernel.Apply(k);
        }
    }

    [MethodImpl(NoInlining)]
    private static Totals Apply<TKernel>(TKernel kernel, ReadOnlySpan<Stretch> row)
        where TKernel : struct, IReduction
    {
        Tally tally = default;
        foreach (var (start, end) in row)
        {
            for (nint k = start; k < end; k += Wide.Count)
            {
                kernel.Apply(k, ref tally);
            }
        }

        return tally.Collapse();
    }

    private readonly struct NoKernel : IKernel
    {
        public void Apply(nint k)
        {
        }
    }

    private readonly struct KernelJob<TFirst, TSecond>(Region region, TFirst first, TSecond second) : IJob
        where TFirst : struct, IKernel
        where TSecond : struct, IKernel
    {
        public void Run(int part, int parts)
        {
            foreach (var (start, end) in region.Rows(region.FirstRowOf(part, parts), region.FirstRowOf(part + 1, parts)))
            {
                Apply(first, start, end);
                if (typeof(TSecond) != typeof(NoKernel))
                {
                    Apply(second, start, end);
                }
            }
        }
    }

    private readonly struct ReductionJob<TKernel>(Region region, TKernel kernel, Totals[] rowTotals) : IJob
        where TKernel : struct, IReduction
    {
        public void Run(int part, int parts)
        {
            for (int row = region.FirstRowOf(part, parts), end = region.FirstRowOf(part + 1, parts); row < end; row++)
            {
                var stretches = region.Rows(row, row + 1);
                rowTotals[row] = stretches.IsEmpty ? default : Apply(kernel, stretches);
            }
        }
    }
}
