namespace Cche2d.Sediment.Formulas;

/// <summary>
/// Van Rijn (1984), the report's (6.1): Φ = 0.053 T^2.1 / D*^0.3, for sand of 0.2 to 2 mm. The constants agree
/// with Delft3D's tranb7.
/// </summary>
internal readonly struct VanRijn(Grains grains) : IBedLoad
{
    private readonly double coefficient = 0.053 * Math.Pow(grains.Size, -0.3);

    [MethodImpl(AggressiveInlining)]
    public (Wide Rate, Wide Response) Rate(Shields shields)
    {
        Wide stage = shields.Stage;
        Wide perStage = coefficient * Power(stage, 1.1);
        return (perStage * stage, 4.2 * perStage * (stage + 1));
    }
}
