namespace Cche2d.Sediment.Formulas;

/// <summary>
/// <see cref="VanRijn"/> with his later branch for T ≥ 3, Φ = 0.1 T^1.5 / D*^0.3, as in K. Kästner's
/// sediment-transport library. The lesser of the two is taken, so they join at T = 2.88 with no jump.
/// </summary>
internal readonly struct VanRijn1993(Grains grains) : IBedLoad
{
    private readonly VanRijn lowStage = new(grains);
    private readonly double coefficient = 0.1 * Math.Pow(grains.Size, -0.3);

    [MethodImpl(AggressiveInlining)]
    public (Wide Rate, Wide Response) Rate(Shields shields)
    {
        var (lowRate, lowResponse) = lowStage.Rate(shields);
        Wide stage = shields.Stage;
        Wide perStage = coefficient * Sqrt(stage);
        Wide isHigh = perStage * stage < lowRate;
        return (
            Select(isHigh, perStage * stage, lowRate),
            Select(isHigh, 3 * perStage * (stage + 1), lowResponse)
        );
    }
}
