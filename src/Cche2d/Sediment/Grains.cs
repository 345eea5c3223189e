using Cche2d.Flow.State;

namespace Cche2d.Sediment;

/// <summary>One size of grain in water.</summary>
/// <param name="D50">m.</param>
/// <param name="D90">m.</param>
/// <param name="Density">kg/m³.</param>
internal sealed record Grains(double D50, double D90, double Density, FlowConstants Constants)
{
    public const double WaterDensity = 1000;

    /// <summary>(s − 1) g d (m²/s²), by which u*² is divided to give the Shields number θ.</summary>
    public double Weight => (Density / WaterDensity - 1) * Constants.Gravity * D50;

    /// <summary>√((s − 1) g d³), the scale of transport (m²/s).</summary>
    public double RateScale => D50 * Math.Sqrt(Weight);

    /// <summary>D* = d ((s − 1) g / ν²)^⅓.</summary>
    public double Size => Math.Cbrt(Math.Pow(RateScale / Constants.WaterViscosity, 2));

    /// <summary>Yalin's fit to the Shields curve (6.2), as in K. Kästner's sediment-transport library.</summary>
    public double CriticalShields =>
        Size switch
        {
            <= 4 => 0.24 / Math.Max(Size, 1),
            <= 10 => 0.14 * Math.Pow(Size, -0.64),
            <= 20 => 0.04 * Math.Pow(Size, -0.10),
            <= 150 => 0.013 * Math.Pow(Size, 0.29),
            _ => 0.055,
        };

    /// <summary>
    /// Van Rijn (1984): Stokes' law, Zanke's formula and Newton's, by size (m/s), as in the same library.
    /// </summary>
    public double FallVelocity =>
        D50 switch
        {
            < 1e-4 => Weight * D50 / (18 * Constants.WaterViscosity),
            <= 1e-3 => 10 * Constants.WaterViscosity / D50 * (Math.Sqrt(1 + 0.01 * Math.Pow(Size, 3)) - 1),
            _ => 1.1 * Math.Sqrt(Weight),
        };
}
