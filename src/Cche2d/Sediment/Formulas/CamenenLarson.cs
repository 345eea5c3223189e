using System.Numerics;
using Cche2d.Flow.State;

namespace Cche2d.Sediment.Formulas;

/// <summary>
/// Camenen and Larson (2008). From c_R = 0.0035 exp(−0.3 D*) θ exp(−4.5 θ_cr/θ) at the bed, the concentration
/// falls as exp(−ω z/ε), with ε = σ κ u* h/6. The constants agree with those of the US Army Corps of Engineers'
/// CMS, where it is the Lund-CIRP formula.
/// </summary>
internal readonly struct CamenenLarson(Grains grains, double factor) : ISuspendedLoad
{
    private readonly double coefficient = factor * 0.0035 * Math.Exp(-0.3 * grains.Size);

    [MethodImpl(AggressiveInlining)]
    public (Wide Concentration, Wide Response) Equilibrium(Shields shields, WaterColumn column)
    {
        // The limit keeps the exponential above the slow subnormal numbers.
        Wide shieldsNumber = Select(shields.Total > 0, shields.Total, shields.OnGrains);
        Wide reluctance = Min(4.5 * shields.Critical / (shieldsNumber + Tiny), 100);
        Wide atBed = Min(coefficient * shieldsNumber * Vector.Exp(-reluctance), ISuspendedLoad.Densest);

        // ω h/ε.
        Wide decay = (6 / FlowConstants.Karman) * column.Settling / Schmidt(column.Settling) + 1e-9;
        return (atBed * (1 - Vector.Exp(-decay)) / decay, 3 + 2 * reluctance);
    }

    /// <summary>σ is 0.4 + 3.5 sin²(½π ω/u*) up to ω = u*, and 1 + 2.9 sin²(½π u*/ω) beyond.</summary>
    [MethodImpl(AggressiveInlining)]
    private static Wide Schmidt(Wide settling)
    {
        Wide wave = Square(Vector.Sin(0.5 * Math.PI * Min(settling, 1 / (settling + Tiny))));
        return Select(settling < 1, 0.4 + 3.5 * wave, 1 + 2.9 * wave);
    }
}
