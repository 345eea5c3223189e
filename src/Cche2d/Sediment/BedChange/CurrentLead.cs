using Cche2d.Flow.State;
using Cche2d.Meshes;

namespace Cche2d.Sediment.BedChange;

/// <summary>
/// The flow of a step lies on the bed of its start, so bed waves that cross cells in it would grow. The current
/// is therefore carried on to the bed of the step's middle, at the rate at which it last changed (Adams and
/// Bashforth). The explicit part of a step needs none of that, since the faces' upwinding allows for it.
/// </summary>
internal sealed class CurrentLead(SedimentSite site, BedStiffness stiffness, VectorField current)
{
    /// <summary>A current that changed by this share of itself was changed by more than the bed.</summary>
    private const double Abrupt = 0.1;

    /// <summary>
    /// A river whose whole current changes by more than this factor in a step has been jolted.
    /// </summary>
    private const double MostGrowth = 1.25;

    /// <summary>After a sliver of a step, the rate is carried no further than so many times that.</summary>
    private const double MostSteps = 1.5;

    /// <summary>That of the last step which moved the bed, without its lead (m/s).</summary>
    private readonly VectorField past = new(site.Pool.Allocate(), site.Pool.Allocate());

    /// <summary>The same of this step (m/s).</summary>
    private readonly VectorField latest = new(site.Pool.Scratch(), site.Pool.Scratch());

    /// <summary>By node, the share of the last step that was implicit, and could build on a rate.</summary>
    private readonly Field share = site.Pool.Allocate();

    private readonly FlowFields flow = site.Flow;
    private readonly VectorField current = current;

    /// <param name="lengthening">The step over the last one; 0 if there is none.</param>
    public void Apply(double lengthening)
    {
        var (common, size, _) = site.Sweep.Reduce(new Project(this));
        site.Sweep.Run(
            new Lead(this, Math.Min(0.5 * lengthening, MostSteps), growth: common / (size + 1e-30))
        );
    }

    /// <summary>Comes after a step has moved the bed.</summary>
    public void Remember() => site.Sweep.Run(new Keep(this, stiffness));

    public void Visit(IStateVisitor visitor)
    {
        visitor.Visit("sediment.past_current_x", past.X);
        visitor.Visit("sediment.past_current_y", past.Y);
        visitor.Visit("sediment.lead_share", share);
    }

    /// <summary>Sums V U·U_past and V U_past².</summary>
    private readonly struct Project(CurrentLead lead) : IReduction
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k, ref Tally tally)
        {
            var (now, past) = (lead.current, lead.past);
            Wide volume = lead.flow.Geometry.NodeArea[k] * lead.flow.NodeDepth[k];
            tally.Sum += volume * (now.X[k] * past.X[k] + now.Y[k] * past.Y[k]);
            tally.SecondSum += volume * (Square(past.X[k]) + Square(past.Y[k]));
        }
    }

    /// <param name="steps">How many last steps to lead by.</param>
    /// <param name="growth">
    /// Of the whole river's current. That comes of the hydrograph, and is taken back to the step's middle.
    /// </param>
    private readonly struct Lead(CurrentLead lead, double steps, double growth) : IKernel
    {
        private readonly double middle =
            steps > 0 ? 0.5 + 0.5 / Math.Clamp(growth, 1 / MostGrowth, MostGrowth) : 1;

        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            Wide u = lead.current.X[k];
            Wide v = lead.current.Y[k];
            Wide changeOfU = u - growth * lead.past.X[k];
            Wide changeOfV = v - growth * lead.past.Y[k];
            Wide abrupt = Abrupt * Abrupt * (u * u + v * v);
            Wide ofBed = abrupt / (abrupt + Square(changeOfU) + Square(changeOfV) + Tiny);
            Wide ahead = steps * lead.share[k] * ofBed;
            lead.latest.X[k] = u;
            lead.latest.Y[k] = v;
            lead.current.X[k] = middle * (u + ahead * changeOfU);
            lead.current.Y[k] = middle * (v + ahead * changeOfV);
        }
    }

    private readonly struct Keep(CurrentLead lead, BedStiffness stiffness) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            lead.past.X[k] = lead.latest.X[k];
            lead.past.Y[k] = lead.latest.Y[k];
            lead.share[k] = (1 - stiffness.ExplicitShare[k]) * stiffness.Trust(k);
        }
    }
}
