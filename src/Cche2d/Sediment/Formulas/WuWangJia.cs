namespace Cche2d.Sediment.Formulas;

/// <summary>
/// Wu, Wang and Jia (2000): Φ = 0.0053 (θ′/θ_cr − 1)^2.2, with θ′ = (n′/n)^1.5 θ and n′ = d₅₀^(1/6)/20.
/// </summary>
internal readonly struct WuWangJia : IBedLoad
{
    public const double CriticalShields = 0.03;

    /// <summary>The 20 of n′.</summary>
    public const double Strickler = 20;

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
