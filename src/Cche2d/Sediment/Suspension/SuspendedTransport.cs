using Cche2d.Flow.TimeMarching;
using Cche2d.Sediment.BedChange;
using Cche2d.Sediment.Graded;
using Cche2d.Sediment.Stress;

namespace Cche2d.Sediment.Suspension;

/// <summary>The suspended load of every size: sand, mud or both.</summary>
internal sealed class SuspendedTransport
{
    private readonly Mixture? mixture;
    private readonly Stirring? stirring;
    private readonly Winnowing? winnowing;

    public SuspendedTransport(
        SedimentSite site,
        GrainStresses stresses,
        Submergence submergence,
        BedResponse response,
        Mixture? mixture,
        SuspensionOptions? options
    )
    {
        this.mixture = mixture;
        if (options is { Mud: null })
        {
            stirring = new Stirring(
                site.Flow,
                site.Pool,
                site.Sweep,
                stresses.OfAllSizes,
                options.ReferenceHeight
            );
        }

        BySize =
        [
            .. stresses.BySize.Select(shear => shear.Options.Suspension is null ? null : NewLoad(shear)),
        ];
        Loads = [.. BySize.OfType<SuspendedLoad>()];
        winnowing = mixture is null ? null : new Winnowing(site.Flow, site.Sweep, mixture.Layers, Loads);

        SuspendedLoad NewLoad(BedShear shear) =>
            new(
                site.Flow,
                site.Pool,
                site.Sweep,
                site.Water.Value,
                shear,
                stirring,
                submergence,
                response,
                shear.Options,
                SuspendedShare
            );
    }

    /// <summary>Null for a size that is never suspended.</summary>
    public SuspendedLoad?[] BySize { get; }

    /// <summary>Of the sizes that are.</summary>
    public SuspendedLoad[] Loads { get; }

    /// <summary>In the last step, as <see cref="Winnowing.Apply"/> gives it.</summary>
    public double Slowing { get; private set; }

    /// <summary>
    /// Sets each size's equilibrium and rate of exchange, from stresses that are up to date.
    /// </summary>
    /// <inheritdoc cref="SuspendedLoad.Update" path="/returns"/>
    public double Update()
    {
        stirring?.Update();
        double speedShare = 0;
        foreach (var load in Loads)
        {
            speedShare += load.Update();
        }

        return speedShare;
    }

    /// <summary>Follows the flow through a step that stands, and moves the bed.</summary>
    /// <param name="factor">The morphological factor; 0 while the bed is held.</param>
    public void Carry(StepPlan plan, double factor, SedimentBudget budget)
    {
        Slowing = factor > 0 ? winnowing?.Apply(factor * plan.Duration) ?? 0 : 0;
        double booked = SedimentBudget.BookedFactor(factor);
        for (int size = 0; size < BySize.Length; size++)
        {
            var (inflow, outflow, pickedUp) = BySize[size]?.Advance(plan, factor) ?? default;
            var account = budget.BySize[size];
            account.BookCrossing(booked * inflow);
            account.BookCrossing(-booked * outflow);

            // The store in suspension is not scaled by the factor, and a held bed gives and takes without
            // changing.
            double stored = inflow - outflow + pickedUp;
            account.BookSource((1 - booked) * stored - (factor - booked) * pickedUp);
        }

        if (factor > 0)
        {
            mixture?.Settle();
        }
    }

    /// <summary>What is in suspension outlives a change of the sediment's settings.</summary>
    public void Visit(IStateVisitor visitor)
    {
        foreach (var (size, load) in BySize.Index().Where(each => each.Item is not null))
        {
            visitor.Visit(
                mixture is null ? "concentration" : $"grading.{size}.concentration",
                load!.Scalar.Values
            );
        }
    }

    private double SuspendedShare(nint node)
    {
        double sum = Tiny;
        foreach (var load in Loads)
        {
            sum += load.Share.OfConcentration(node);
        }

        return sum;
    }
}
