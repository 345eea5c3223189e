namespace Cche2d.Sediment.Formulas;

/// <summary>
/// Wu, Wang and Jia (2000): Φ = 2.62e-5 ((θ/θ_cr − 1) U/ω)^1.74, by the whole stress. The constants agree with
/// those of the US Army Corps of Engineers' CMS.
/// </summary>
internal readonly struct WuSuspension(Grains grains, double factor, double fallVelocity) : ISuspendedLoad
{
    private readonly double weight = grains.Weight;
    private readonly double scale = 2.62e-5 * factor * grains.RateScale;
    private readonly double perFall = 1 / (fallVelocity + 1e-6);

    [MethodImpl(AggressiveInlining)]
    public (Wide Concentration, Wide Response) Equilibrium(Shields shields, WaterColumn column)
    {
        Wide stage = Positive(shields.Total / (shields.Critical + Tiny) - 1);
        Wide speed = Sqrt(weight * shields.Mobility);
        Wide unitLoad = scale * Power(stage * speed * perFall, 1.74);
        return (
            Min(unitLoad / (speed * column.Depth + Tiny), ISuspendedLoad.Densest),
            5 + 3 / (stage + Tiny)
        );
    }
}
