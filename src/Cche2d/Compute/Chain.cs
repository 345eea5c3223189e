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

    void Visit(BoxedKernel kernel, int lag);
}

internal readonly struct Chain : IChain
{
    public int Lag => 0;

    public static Link<Chain, TKernel> Of<TKernel>(TKernel kernel)
        where TKernel : struct, IKernel => new(default, kernel, lag: 0, runs: true);

    public void Visit<TVisitor>(TVisitor visitor)
        where TVisitor : struct, IChainVisitor
    {
        // The start of a chain has no kernel.
    }
}

internal static class Chains
{
    /// <param name="rows">
    /// How far it reads what earlier kernels write, or they read what it writes, beyond their own lag.
    /// </param>
    public static Link<TChain, TKernel> Then<TChain, TKernel>(
        this TChain chain,
        TKernel kernel,
        int rows = 0,
        bool when = true
    )
        where TChain : struct, IChain
        where TKernel : struct, IKernel => new(chain, kernel, chain.Lag + rows, when);

    /// <inheritdoc cref="Then"/>
    public static BoxedLinks<TChain> ThenEach<TChain>(this TChain chain, BoxedKernel[] kernels, int rows = 0)
        where TChain : struct, IChain => new(chain, kernels, chain.Lag + rows);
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

internal struct BoxedLinks<TBefore>(TBefore before, BoxedKernel[] kernels, int lag) : IChain
    where TBefore : struct, IChain
{
    private TBefore before = before;

    public readonly int Lag => lag;

    public void Visit<TVisitor>(TVisitor visitor)
        where TVisitor : struct, IChainVisitor
    {
        before.Visit(visitor);
        foreach (var kernel in kernels)
        {
            visitor.Visit(kernel, lag);
        }
    }
}
