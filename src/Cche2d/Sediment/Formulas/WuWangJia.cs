namespace Cche2d.Sediment.Formulas;

/// <summary>
/// Wu, Wang and Jia (2000): Φ = 0.0053 (θ′/θ_cr − 1)^2.2, with θ′ = (n′/n)^1.5 θ and n′ = d₅₀^(1/6)/20.
/// </summary>
internal readonly struct WuWangJia : IBedLoad
{
    public const double CriticalShields = 0.03;

    /// <summary>θ′, from c_f = g n²/h^⅓. The grains feel no more than the whole stress.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Wide OnGrains(Wide mobility, Wide friction, Wide depth, Wide median, double gravity)
    {
        Wide grainFriction = gravity / 400 * InverseCubeRoot((depth + 1e-30) / median);
        Wide grainShare = Min(Power(grainFriction / (friction + Tiny), 0.75), 1);
        return mobility * friction * grainShare;
    }

    /// <summary>θ/θ_cr − 1, by the whole stress.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Wide SuspendedStage(Shields shields) =>
        Positive(shields.Total / (shields.Critical + Tiny) - 1);

    /// <summary>Φ of the suspended load: 2.62e-5 ((θ/θ_cr − 1) U/ω)^1.74.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Wide Suspended(Shields shields, Wide speedOverFall) =>
        2.62e-5 * Power(SuspendedStage(shields) * speedOverFall, 1.74);

    [MethodImpl(AggressiveInlining)]
    public (Wide Rate, Wide Response) Rate(Shields shields)
    {
        Wide stage = shields.Stage;
        Wide perStage = 0.0053 * Power(stage, 1.2);
        return (perStage * stage, 4.4 * perStage * (stage + 1));
    }
}
