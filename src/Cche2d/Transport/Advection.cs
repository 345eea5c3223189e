namespace Cche2d.Transport;

/// <summary>A face value, as what it adds to the upwind value.</summary>
internal interface IAdvection
{
    /// <param name="behind">The upwind value minus the one before it.</param>
    /// <param name="ahead">The downwind value minus the upwind one.</param>
    static abstract Wide Increment(Wide behind, Wide ahead);
}

/// <summary>
/// QUICK within the report's monotonic upstream bound (MUBS, 4.15). The bound acts on face values, so
/// transport conserves: no increment at an extremum, none past the downwind value, and none larger
/// than the step behind. The last is (4.15) with its Courant number held at ½, which keeps steady
/// answers free of Δt.
/// </summary>
internal readonly struct MubsQuick : IAdvection
{
    [MethodImpl(AggressiveInlining)]
    public static Wide Increment(Wide behind, Wide ahead)
    {
        var quick = 0.375 * ahead + 0.125 * behind;
        return Max(Min(Min(behind, ahead), quick), 0) + Min(Max(Max(behind, ahead), quick), 0);
    }
}
