using Cche2d.Flow.State;

namespace Cche2d.Sediment.BedChange;

/// <summary>
/// A sheet of water comes and goes within a step, and its load starts and ends within a cell. So no past error
/// shows how far it will move the bed, but all that its load has grown may. So may a leap of the load in
/// deeper water, as beside a shore that dries.
/// </summary>
internal sealed class SheetWatch(SedimentSite site, MovingBed bed, BedStiffness stiffness)
{
    /// <summary>A load that grows by more than this factor in a step has leapt.</summary>
    private const double Leap = 3;

    /// <summary>The turnover of the last step that moved the bed, by node (m/s).</summary>
    private readonly Field past = site.Pool.Allocate();

    /// <summary>
    /// √Σ A r², where r is the rate at which the sheets' new loads would move the bed (m²/s).
    /// </summary>
    public double Growth() =>
        Math.Sqrt(
            site.Sweep.Reduce(new Grown(site.Flow, bed, stiffness, past, site.Solver.Water.ThinDepth)).Sum
        );

    public void Remember() => site.Sweep.Run(new Keep(stiffness, past));

    public void Visit(IStateVisitor visitor) => visitor.Visit("sediment.past_turnover", past);

    private readonly struct Grown(
        FlowFields flow,
        MovingBed bed,
        BedStiffness stiffness,
        Field past,
        double thinDepth
    ) : IReduction
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k, ref Tally tally)
        {
            // On sub-grid terrain a sliver of a node comes and goes as a sheet does, however deep it is.
            Wide thinness = Positive(1 - flow.NodeDepth[k] * (1 / thinDepth));
            Wide turnover = stiffness.Turnover(k);
            Wide ofSheet = thinness * (turnover - past[k]);

            // Near bare rock the flow could carry far more than there is.
            Wide grown = Select(bed.IsNearRock(k), ofSheet, Max(ofSheet, turnover - Leap * past[k]));
            tally.Sum += flow.Geometry.NodeArea[k] * Square(Positive(grown));
        }
    }

    private readonly struct Keep(BedStiffness stiffness, Field past) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k) => past[k] = stiffness.Turnover(k);
    }
}
