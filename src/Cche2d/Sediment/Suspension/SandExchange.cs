using Cche2d.Flow.State;
using Cche2d.Scalars;
using Cche2d.Sediment.BedChange;
using Cche2d.Sediment.Formulas;
using Cche2d.Sediment.Stress;

namespace Cche2d.Sediment.Suspension;

/// <summary>
/// Sets the exchange of sand between bed and water. It tends to ρ_s c_e times the size's fraction, at the rate
/// α ω A. It follows <see cref="ExchangeVelocity"/>, which leaves α ω in the rate's field. The sums give the
/// speed of long bed waves.
/// </summary>
internal readonly struct SandExchange<TFormula>(
    FlowFields flow,
    BedShear shear,
    Stirring stirring,
    Exchange exchange,
    TFormula formula,
    BedResponse bedResponse,
    SedimentOptions options
) : IReduction
    where TFormula : struct, ISuspendedLoad
{
    /// <summary>The ω/u* at which van Rijn's suspension starts.</summary>
    private const double Onset = 2.5;

    /// <summary>The ω/u* by which the load has faded out, though hiding may move such grains.</summary>
    private const double NoSuspension = 4;

    private readonly double density = options.Grains.Density;
    private readonly double perSolid = 1 / options.Solidity;
    private readonly double sizeShare = options.Suspension!.ShareOf(options.Grains);
    private readonly double fallVelocity = options.Suspension!.FallVelocity;

    [MethodImpl(AggressiveInlining)]
    public void Apply(nint k, ref Tally tally)
    {
        var shields = shear.At(k);
        var column = stirring.At(k, fallVelocity);
        Wide velocity = exchange.Rate[k];
        Wide depth = column.Depth;
        Wide u = flow.Now.Velocity.X[k];
        Wide v = flow.Now.Velocity.Y[k];
        Wide crossing = flow.Geometry.Element.CrossingRate(u, v, k);

        var (concentration, response) = Equilibrium(shields, column);
        Wide quickening = Wide.One;
        if (shear.Lead is { } lead)
        {
            (Wide factor, quickening) = lead.OnSuspension(k, velocity, response);
            column = column with { Settling = Min(column.Settling / (factor + Tiny), NoSuspension) };
            (concentration, response) = Equilibrium(shields.AtSpeed(factor), column);
        }

        Wide area = flow.Geometry.NodeArea[k];
        Wide fraction = shear.Share.Fraction(k);
        exchange.Target[k] = density * concentration * fraction;
        exchange.Rate[k] = velocity * area;

        // The bed answers as fast as the slower of transport and exchange.
        Wide adapted = perSolid * velocity / (crossing * depth + velocity + Tiny);
        Wide celerity = quickening * response * adapted;
        var answer = new Answer(Drift: celerity, celerity, Spreading: Wide.Zero);
        bedResponse.Add(k, shear.Share, answer, turnover: concentration * depth * crossing * adapted);
        Wide energy = area * depth * (u * u + v * v);
        tally.Sum += energy * perSolid * response * fraction;
        tally.SecondSum += energy;
    }

    /// <summary>c_e and U ∂c_e/∂U.</summary>
    [MethodImpl(AggressiveInlining)]
    private (Wide Concentration, Wide Response) Equilibrium(Shields shields, WaterColumn column)
    {
        var (concentration, power) = formula.Equilibrium(shields, column);
        concentration *=
            sizeShare * Min(Positive((NoSuspension - column.Settling) * (1 / (NoSuspension - Onset))), 1);
        return (concentration, power * concentration);
    }
}
