namespace Cche2d.Sediment.Formulas;

/// <summary>
/// Meyer-Peter and Müller (1948) for a plane bed: Φ = 8 (θ − θ_cr)^1.5, for grains of 0.4 to 29 mm.
/// </summary>
internal readonly struct MeyerPeterMuller : IBedLoad
{
    public const double CriticalShields = 0.047;

    [MethodImpl(AggressiveInlining)]
    public (Wide Rate, Wide Response) Rate(Shields shields)
    {
        Wide excess = Positive(shields.Total - shields.Critical);
        Wide root = Sqrt(excess);
        return (8 * excess * root, 24 * shields.Total * root);
    }
}
