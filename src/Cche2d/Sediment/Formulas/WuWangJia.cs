namespace Cche2d.Sediment.Formulas;

/// <summary>
/// Wu, Wang and Jia (2000): Φ = 0.0053 (θ′/θ_cr − 1)^2.2, with θ′ = (n′/n)^1.5 θ and n′ = d₅₀^(1/6)/20. The
/// constants agree with those of the US Army Corps of Engineers' CMS.
/// </summary>
internal readonly struct WuWangJia : IBedLoad
{
    public const double CriticalShields = 0.03;

    /// <summary>The 20 of n′.</summary>
    public const double Strickler = 20;

    [MethodImpl(AggressiveInlining)]
    public (Wide Rate, Wide Response) Rate(Shields shields)
    {
        Wide stage = shields.Stage;
        Wide perStage = 0.0053 * Power(stage, 1.2);
        return (perStage * stage, 4.4 * perStage * (stage + 1));
    }
}
