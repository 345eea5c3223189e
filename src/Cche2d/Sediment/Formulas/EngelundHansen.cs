namespace Cche2d.Sediment.Formulas;

/// <summary>
/// Engelund and Hansen (1967): the total load Φ = 0.05 θ^2.5 (U/u*)², for sand of 0.19 to 0.93 mm. It has no
/// threshold, so hiding divides it. The constant agrees with K. Kästner's sediment-transport library.
/// </summary>
internal readonly struct EngelundHansen : IBedLoad
{
    [MethodImpl(AggressiveInlining)]
    public (Wide Rate, Wide Response) Rate(Shields shields)
    {
        var rate = 0.05 * shields.Mobility * shields.Total * Sqrt(shields.Total) / (shields.Hiding + Tiny);
        return (rate, 5 * rate);
    }
}
