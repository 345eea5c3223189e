using Cche2d.Flow.State;

namespace Cche2d.Sediment.BedChange;

/// <summary>
/// How far a step of the bed strayed from the last one's rate, which gives its truncation error. As for the
/// flow, the target is a share of the step's own move, so even the lowest bars are resolved. Norms are RMS
/// over the wet bed.
/// </summary>
internal sealed class BedError(SedimentSite site, MovingBed bed, BedStiffness stiffness)
{
    /// <summary>
    /// For each radian of the flow's phase angle, the error may be this share of the move. So may the move be of
    /// the depth, however even its rate.
    /// </summary>
    private const double MoveShare = 0.15;

    /// <summary>It may also be this share of the tolerance, times the bed's whole change.</summary>
    private const double ChangeShare = 0.03;

    /// <summary>An error below this share of the tolerance, times the depth, is not followed.</summary>
    private const double NegligibleShare = 5e-4;

    /// <summary>
    /// A move below this share of the tolerance, times twice the depth, is slight: by default 2 % (6.19).
    /// </summary>
    private const double SlightShare = 0.5;

    private readonly FlowFields flow = site.Flow;
    private readonly MovingBed bed = bed;
    private readonly BedStiffness stiffness = stiffness;
    private readonly double tolerance = site.Tolerance;

    /// <summary>The last step, on the bed's clock (s); 0 if its rate says nothing.</summary>
    private double pastTime;

    /// <summary>The last step's target for √Σ A e² (m²); 0 before the first.</summary>
    private double target;

    /// <inheritdoc cref="pastTime"/>
    public double PastTime => pastTime;

    private double Negligible =>
        NegligibleShare * tolerance * site.Solver.Water.TypicalDepth * Math.Sqrt(site.Solver.Water.Area);

    /// <summary>
    /// One over the step in which a move at a rate of this norm (m²/s) would be its whole error.
    /// </summary>
    public double Rate(double norm) => 0.5 * norm / (Math.Max(target, Negligible) + Tiny);

    public void Forget()
    {
        pastTime = 0;
        bed.Everywhere.Run(new Clear(bed.PastRate));
    }

    /// <summary>The error over its target, of a move that the flow has not yet seen.</summary>
    /// <param name="bedTime">The step, on the bed's clock (s).</param>
    /// <param name="explicitSteps">The step over the longest explicit one.</param>
    public double Measure(double bedTime, double explicitSteps)
    {
        double depth = site.Solver.Water.TypicalDepth;
        var (move, change, largestMove) = site.Sweep.Reduce(new Sizes(this, depth));
        var (strayed, nearRock, largest) = site.Sweep.Reduce(new Straying(this, bedTime, depth));

        // ½ Δt² z″, with the two rates half of both steps apart.
        double scale = pastTime > 0 ? bedTime / (bedTime + pastTime) : 0;
        pastTime = bedTime;
        double share = MoveShare * Math.Sqrt(2 * tolerance);
        target = share * Math.Sqrt(move) + ChangeShare * tolerance * Math.Sqrt(change) + Negligible;
        double truncation = scale * Math.Max(Math.Sqrt(strayed) / (target + Tiny), largest / tolerance);

        // Over rock the rates jitter at any step. There an explicit one with a slight move is short enough.
        double excess = Math.Max(explicitSteps, largestMove / (SlightShare * tolerance));
        truncation = nearRock > 0 ? Math.Min(truncation, excess * excess) : truncation;
        return Math.Max(truncation, Math.Pow(largestMove / share, 2));
    }

    public void Visit(IStateVisitor visitor)
    {
        visitor.Visit("sediment.past_rate", bed.PastRate);
        visitor.Visit("sediment.error_target", ref target);
        visitor.Visit("sediment.past_time", ref pastTime);
    }

    [MethodImpl(AggressiveInlining)]
    private Wide WetArea(nint k) => (flow.NodeDepth[k] > 0) & flow.Geometry.NodeArea[k];

    private readonly struct Sizes(BedError error, double typicalDepth) : IReduction
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k, ref Tally tally)
        {
            Wide area = error.WetArea(k);
            Wide move = (area > 0) & error.bed.Unseen(k);
            tally.Sum += area * Square(move);
            tally.SecondSum += area * Square(error.bed.Change[k]);
            tally.Maximum = Max(Abs(move) / (error.flow.NodeDepth[k] + typicalDepth), tally.Maximum);
        }
    }

    /// <summary>
    /// Keeps the new rate, and sums the area that such a move could bare too. The maximum is over the
    /// depth, and thin water counts little.
    /// </summary>
    private readonly struct Straying(BedError error, double bedTime, double typicalDepth) : IReduction
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k, ref Tally tally)
        {
            Wide area = error.WetArea(k);
            Wide move = (area > 0) & error.bed.Unseen(k);
            Wide strayed = (area > 0) & (move - bedTime * error.bed.PastRate[k]);
            error.bed.PastRate[k] = move * (1 / bedTime);

            // A step that cannot build on the last rate damps short bars, which then never stray.
            Wide damped = (1 - error.stiffness.Trust(k)) * move;
            tally.Sum += area * (Square(strayed) + Square(damped));
            tally.SecondSum += (error.bed.Loose(k) < Abs(move) + 1e-9) & area;
            tally.Maximum = Max(Abs(strayed) / (error.flow.NodeDepth[k] + typicalDepth), tally.Maximum);
        }
    }
}
