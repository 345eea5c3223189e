namespace Cche2d.Sediment.Formulas;

/// <summary>
/// Meyer-Peter and Müller (1948): Φ = 8 (μ θ − θ_cr)^1.5, for grains of 0.4 to 29 mm. On a plane bed μ is 1.
/// Their ripple factor is μ = (n′/n)^1.5, with n′ = d₉₀^(1/6)/26, as in K. Kästner's sediment-transport library.
/// For sand, whose threshold varies with its size, it is also used with the Shields curve in place of their 0.047.
/// Sand rivers are far deeper for their grains than Strickler's law reaches, so that form takes Bijker's (1971)
/// μ = (C/C₉₀)^1.5, with C₉₀ = 18 log(12 h/d₉₀), as in Delft3D. At the depths of their flumes the two agree.
/// </summary>
internal readonly struct MeyerPeterMuller(bool takesGrainShear) : IBedLoad
{
    public const double CriticalShields = 0.047;

    /// <summary>The 26 of n′.</summary>
    public const double Strickler = 26;

    [MethodImpl(AggressiveInlining)]
    public (Wide Rate, Wide Response) Rate(Shields shields)
    {
        Wide acting = takesGrainShear ? shields.OnGrains : shields.Total;
        Wide excess = Positive(acting - shields.Critical);
        Wide root = Sqrt(excess);
        return (8 * excess * root, 24 * acting * root);
    }
}
