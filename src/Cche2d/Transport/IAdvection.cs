namespace Cche2d.Transport;

internal enum AdvectionScheme
{
    MubsQuick,
    Mubs,
    Exponential,
}

/// <summary>A face value, as what it adds to the upwind value.</summary>
internal interface IAdvection
{
    /// <param name="behind">The upwind value minus the one before it.</param>
    /// <param name="ahead">The downwind value minus the upwind one.</param>
    /// <param name="peclet">The face's advective over its diffusive transport, u Δ / ν.</param>
    static abstract Wide Increment(Wide behind, Wide ahead, Wide peclet);
}
