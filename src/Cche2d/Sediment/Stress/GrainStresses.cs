using Cche2d.Sediment.BedChange;
using Cche2d.Sediment.Graded;

namespace Cche2d.Sediment.Stress;

/// <summary>What the flow does to each size of grain in the bed. Both loads run on it.</summary>
internal sealed class GrainStresses
{
    private readonly Mixture? mixture;
    private Acceleration? acceleration;

    /// <param name="bySize">The options of each class.</param>
    public GrainStresses(
        SedimentSite site,
        MovingBed bed,
        Mixture? mixture,
        SedimentOptions options,
        IEnumerable<SedimentOptions> bySize
    )
    {
        this.mixture = mixture;
        BedCurrent current = new(site.Flow, site.Pool, site.Sweep, site.Boundaries, bed.Change);
        OfAllSizes = new BedStress(site.Flow, site.Pool, site.Sweep, current, mixture, options);
        acceleration = options.Suspension is { FeelsAcceleration: true }
            ? new Acceleration(site, current.Velocity)
            : null;
        BySize = [.. bySize.Select(NewShear)];

        BedShear NewShear(SedimentOptions own, int size) =>
            new(
                site.Flow,
                site.Pool,
                site.Sweep,
                OfAllSizes,
                acceleration,
                new BedShare(bed, mixture, size),
                own
            );
    }

    public BedStress OfAllSizes { get; }

    public BedShear[] BySize { get; }

    /// <summary>From now on the stress is that of uniform flow. Returns whether it was not.</summary>
    public bool DropAcceleration()
    {
        bool hadIt = acceleration is not null;
        acceleration = null;
        Array.ForEach(BySize, static shear => shear.Lead = null);
        return hadIt;
    }

    /// <summary>Comes after the <see cref="BedCurrent"/> is up to date.</summary>
    /// <inheritdoc cref="Acceleration.Update" path="/param"/>
    public void Update(bool hasPast)
    {
        // Its solve takes the memory that the others write to.
        acceleration?.Update(hasPast);
        mixture?.Describe();
        OfAllSizes.Update();
        Array.ForEach(BySize, static shear => shear.Update());
    }
}
