using Cche2d.Flow.State;
using Cche2d.Meshes;

namespace Cche2d.Sediment.BedChange;

/// <summary>How fast the flow can move the bed, on the bed's clock.</summary>
/// <param name="Explicit">One over the longest step that needs no implicit part (1/s).</param>
/// <param name="SpeedShare">The mean speed of bed waves, over that of the water.</param>
internal readonly record struct BedRates(double Explicit, double SpeedShare);

/// <summary>
/// Splits a step at each node. As much of it as is stable stays explicit, which damps nothing that grows.
/// The rest is left to the <see cref="ImplicitBed"/>.
/// </summary>
/// <param name="current">The velocity that the bed feels.</param>
internal sealed class BedStiffness(SedimentSite site, MovingBed bed, VectorField current)
{
    /// <summary>A bed wave may cross this share of a cell explicitly.</summary>
    public const double WaveCourant = 0.3;

    /// <summary>Spreading may use this share of its explicit limit.</summary>
    private const double SpreadingShare = 0.5;

    /// <summary>
    /// The last rate is trusted for so many explicit steps, in which a bed wave crosses a few cells. Beyond that,
    /// waves whose speed is misjudged would grow.
    /// </summary>
    private const double TrustedSteps = 12;

    /// <summary>Loose cover that is thinner than this share of the depth has less of a bed wave.</summary>
    private const double FullCover = 0.005;

    public readonly BedResponse OfBedLoad = new(site.Flow, site.Pool, site.Sweep);

    public readonly BedResponse OfSuspension = new(site.Flow, site.Pool, site.Sweep);

    /// <summary>By node, after <see cref="Split"/>.</summary>
    public readonly Field ExplicitShare = site.Pool.Scratch();

    /// <summary>The loads' answer times the implicit part of the step, after <see cref="Split"/>.</summary>
    public readonly AnswerField Implicit = new(site.Pool);

    private readonly FlowFields flow = site.Flow;

    /// <summary>Comes before the loads of a step of this length on the bed's clock (s) are found.</summary>
    public void Begin(double bedTime)
    {
        OfBedLoad.Begin(bedTime);
        OfSuspension.Begin(bedTime);
    }

    /// <summary>Comes after both responses are summed.</summary>
    /// <param name="ofSuspension">Its part of the speed share, to which its lag makes no difference.</param>
    public BedRates Measure(double ofSuspension)
    {
        var (waves, water, rate) = site.Sweep.Reduce(new Rates(this, site.Solver.Water.ThinDepth));
        return new BedRates(rate, SpeedShare: ofSuspension + waves / (water + Tiny));
    }

    /// <summary>Returns whether a step of this length on the bed's clock (s) has an implicit part.</summary>
    public bool Split(double bedTime) => site.Sweep.Reduce(new Parts(this, bedTime)).Maximum > 0;

    /// <summary>The share of a node's last rate that the step builds on, after <see cref="Split"/>.</summary>
    [MethodImpl(AggressiveInlining)]
    public Wide Trust(nint k) => Min(TrustedSteps * ExplicitShare[k], 1);

    /// <inheritdoc cref="BedResponse.Turnover"/>
    [MethodImpl(AggressiveInlining)]
    public Wide Turnover(nint k) => OfBedLoad.Turnover(k) + OfSuspension.Turnover(k);

    [MethodImpl(AggressiveInlining)]
    private Answer At(nint k) => OfBedLoad.At(k) + OfSuspension.At(k);

    /// <summary>One over the longest explicit step (1/s).</summary>
    [MethodImpl(AggressiveInlining)]
    private Wide Rate(Answer answer, nint k)
    {
        var element = flow.Geometry.Element;
        Wide crossing = element.CrossingRate(current.X[k], current.Y[k], k);
        Wide perArea =
            Square(element.XiGradient.X[k])
            + Square(element.XiGradient.Y[k])
            + Square(element.EtaGradient.X[k])
            + Square(element.EtaGradient.Y[k]);
        Wide ofWaves = answer.Celerity * crossing * (1 / WaveCourant);
        return ofWaves + answer.Spreading * perArea * (2 / SpreadingShare);
    }

    [MethodImpl(AggressiveInlining)]
    private Wide Cover(nint k) => Min(bed.Loose(k) / (FullCover * flow.NodeDepth[k] + Tiny), 1);

    [MethodImpl(AggressiveInlining)]
    private Wide SquaredSpeed(nint k) => Square(current.X[k]) + Square(current.Y[k]);

    /// <param name="thinDepth">Shallower water has less say.</param>
    private readonly struct Rates(BedStiffness stiffness, double thinDepth) : IReduction
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k, ref Tally tally)
        {
            var flow = stiffness.flow;
            Wide depth = flow.FrictionDepth(k);
            var answer = stiffness.At(k);
            Wide say = Min(depth * (1 / thinDepth), 1);
            Wide energy = flow.Geometry.NodeArea[k] * depth * stiffness.SquaredSpeed(k);
            tally.Sum += energy * say * stiffness.OfBedLoad.At(k).Celerity;
            tally.SecondSum += energy;
            tally.Maximum = Max(
                stiffness.Rate(answer with { Celerity = say * answer.Celerity }, k),
                tally.Maximum
            );
        }
    }

    private readonly struct Parts(BedStiffness stiffness, double bedTime) : IReduction
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k, ref Tally tally)
        {
            var answer = stiffness.Cover(k) * stiffness.At(k);
            Wide share = 1 / Max(bedTime * stiffness.Rate(answer, k), 1);
            stiffness.ExplicitShare[k] = share;
            stiffness.Implicit[k] = ((1 - share) * bedTime) * answer;
            tally.Maximum = Max(1 - share, tally.Maximum);
        }
    }
}
