using Cche2d.Flow.State;

namespace Cche2d.Flow.Surface;

/// <summary>(3.22): η = η + η′, but not below the bed.</summary>
internal readonly struct CorrectLevel(FlowFields flow, Field correction, double typicalDepth) : IReduction
{
    /// <summary>
    /// A pass leaves a cell this share of its depth. Emptied, it would close the edges that drain it.
    /// </summary>
    private const double KeptShare = 0.1;

    [MethodImpl(AggressiveInlining)]
    public void Apply(nint k, ref Tally tally)
    {
        Wide area = flow.Geometry.CellArea[k];
        Wide bed = flow.Geometry.CellBed[k];
        Wide before = flow.Now.Level[k];
        Wide held = Min(before - bed, flow.Now.Depth[k]);
        Wide lowest = bed + KeptShare * Positive(held - flow.DryDepth);
        var after = Max(lowest, before + ((area > 0) & correction[k]));
        Wide wetShare = flow.WetShare(k);
        tally.Sum += wetShare * area * Square(after - before);
        tally.SecondSum += wetShare * area * Square(after - flow.Start.Level[k]);
        Wide depthScale = Max(after, before) - bed + typicalDepth;
        tally.Maximum = Max(wetShare * Abs(after - before) / depthScale, tally.Maximum);
        flow.Now.Level[k] = after;
    }
}
