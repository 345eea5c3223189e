using Cche2d.Flow.State;
using Cche2d.Flow.TimeMarching;

namespace Cche2d.Flow.Surface;

/// <summary>(3.22): η = η + η′, but not below the bed.</summary>
/// <param name="lastMove">By cell, that of the pass before, which this one replaces (m).</param>
internal readonly struct CorrectLevel(
    FlowFields flow,
    Field correction,
    double typicalDepth,
    StepPlan plan,
    Field lastMove,
    int pass
) : IReduction
{
    /// <summary>
    /// A pass leaves a cell this share of its depth. Emptied, it would close the edges that drain it.
    /// </summary>
    private const double KeptShare = 0.1;

    /// <summary>The second pass mostly mends the first, and turns back for that reason.</summary>
    private readonly bool damps = pass > 2;
    private readonly double mostAdvectionRatio = plan.Rules.MostAdvectionRatio;
    private readonly double rate = 1 / plan.ImplicitTime;

    [MethodImpl(AggressiveInlining)]
    public void Apply(nint k, ref Tally tally)
    {
        Wide area = flow.Geometry.CellArea[k];
        Wide bed = flow.Geometry.CellBed[k];
        Wide before = flow.Now.Level[k];
        Wide held = Min(before - bed, flow.Now.Depth[k]);
        Wide lowest = bed + KeptShare * Positive(held - flow.DryDepth);
        var after = Max(lowest, before + ((area > 0) & correction[k]));
        after = damps ? Max(before + Damped(after - before, lastMove[k]), bed) : after;
        lastMove[k] = after - before;
        Wide wetShare = flow.WetShare(k);
        Wide slowness = mostAdvectionRatio > 0 ? Slowness(after - bed, k) : Wide.One;
        tally.Sum += wetShare * area * Square(slowness * (after - before));
        tally.SecondSum += wetShare * area * Square(after - flow.Start.Level[k]);
        Wide depthScale = Max(after, before) - bed + typicalDepth;
        tally.Maximum = Max(wetShare * Abs(after - before) / depthScale, tally.Maximum);
        flow.Now.Level[k] = after;
    }

    /// <summary>
    /// A cell that turns back has overshot a kink in some law. Like a secant, this halves a move that would undo the
    /// last, and hardly touches one that is much smaller or larger.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private static Wide Damped(Wide move, Wide last) =>
        move * (1 - Positive(-move * last) / (Square(move) + Square(last) + Tiny));

    /// <summary>
    /// What is left to correct, over this pass's change. The correction leaves out advection, so in rapids
    /// it falls short by 1 + Fr² × (the rate of advection) / (those of inertia and friction).
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private Wide Slowness(Wide depth, nint k)
    {
        var geometry = flow.Geometry;
        Wide u = geometry.AtCells(flow.Now.Velocity.X, k);
        Wide v = geometry.AtCells(flow.Now.Velocity.Y, k);
        Wide squaredFroude = Min((u * u + v * v) / (flow.Gravity * Positive(depth) + Tiny), 1);
        Wide damping = rate + 2 * geometry.AtCells(flow.Drag, k) * Hypot(u, v);
        return 1 + squaredFroude * Min(geometry.Element.CrossingRate(u, v, k) / damping, mostAdvectionRatio);
    }
}
