namespace Cche2d.Compute;

/// <summary>
/// Kernels that pass over the rows together, each some rows behind the last, so that what one writes is
/// still in the cache when the next reads it.
/// </summary>
internal interface IChain
{
    /// <summary>How many rows the last kernel is behind the first.</summary>
    int Lag { get; }

    void Visit<TVisitor>(TVisitor visitor)
        where TVisitor : struct, IChainVisitor;
}

internal interface IChainVisitor
{
    void Visit<TKernel>(in TKernel kernel, int lag)
        where TKernel : struct, IKernel;
}

internal enum SeamState
{
    Closed,
    Ready,
}

internal readonly struct Chain : IChain
{
    public int Lag => 0;

    public static Link<Chain, TKernel> Of<TKernel>(TKernel kernel)
        where TKernel : struct, IKernel => new(default, kernel, 0, true);

    public void Visit<TVisitor>(TVisitor visitor)
        where TVisitor : struct, IChainVisitor
    {
        // The start of a chain has no kernel.
    }
}

internal static class Chains
{
    /// <param name="rows">How far it reads what earlier kernels write, or they read what it writes, beyond their own lag.</param>
    public static Link<TChain, TKernel> Then<TChain, TKernel>(
        this TChain chain,
        TKernel kernel,
        int rows = 0,
        bool when = true
    )
        where TChain : struct, IChain
        where TKernel : struct, IKernel => new(chain, kernel, chain.Lag + rows, when);
}

internal struct Link<TBefore, TLast>(TBefore before, TLast last, int lag, bool runs) : IChain
    where TBefore : struct, IChain
    where TLast : struct, IKernel
{
    private TBefore before = before;

    public readonly int Lag => lag;

    public void Visit<TVisitor>(TVisitor visitor)
        where TVisitor : struct, IChainVisitor
    {
        before.Visit(visitor);
        if (runs)
        {
            visitor.Visit(in last, lag);
        }
    }
}

/// <summary>
/// Each part takes its own rows, less each kernel's lag at the seams between parts. It then closes the seam at its end
/// if the next part has moved on from there. A second job closes any that are left.
/// </summary>
/// <param name="seams">By the part that starts at it, a <see cref="SeamState"/>.</param>
internal struct ChainJob<TChain>(Region region, TChain chain, SeamState[] seams, bool closesOnly) : IJob
    where TChain : struct, IChain
{
    private TChain chain = chain;

    /// <summary>Closing a seam is extra work, for which the part before it gets fewer rows.</summary>
    private static int FirstRow(Region region, int lag, int part, int parts) =>
        region.FirstRowOf(part, parts) - (part > 0 && part < parts ? (lag + 1) / 2 : 0);

    public void Run(int part, int parts)
    {
        int lag = chain.Lag;
        int first = FirstRow(region, lag, part, parts);
        int end = FirstRow(region, lag, part + 1, parts);
        for (int row = first; row < end + lag && !closesOnly; row++)
        {
            chain.Visit(new Front(region, row, first, end, part > 0, part < parts - 1));
            if (part > 0 && lag > 0 && row == Math.Min(first + 3 * lag, end + lag - 1))
            {
                Interlocked.Exchange(ref seams[part], SeamState.Ready);
            }
        }

        if (
            part < parts - 1
            && Interlocked.CompareExchange(ref seams[part + 1], SeamState.Closed, SeamState.Ready)
                == SeamState.Ready
        )
        {
            chain.Visit(new Seam(region, end));
        }
    }

    private readonly struct Front(Region region, int row, int first, int end, bool seamBefore, bool seamAfter)
        : IChainVisitor
    {
        public void Visit<TKernel>(in TKernel kernel, int lag)
            where TKernel : struct, IKernel
        {
            if (row - lag >= first + (seamBefore ? lag : 0) && row - lag < end - (seamAfter ? lag : 0))
            {
                Sweep.Apply(kernel, region.Rows(row - lag, row - lag + 1));
            }
        }
    }

    private readonly struct Seam(Region region, int row) : IChainVisitor
    {
        public void Visit<TKernel>(in TKernel kernel, int lag)
            where TKernel : struct, IKernel => Sweep.Apply(kernel, region.Rows(row - lag, row + lag));
    }
}
