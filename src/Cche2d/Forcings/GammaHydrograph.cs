using MathNet.Numerics;

namespace Cche2d.Forcings;

/// <summary>
/// One flood (5.7): base + (peak − base) τ^m e^(m (1 − τ)), with τ = (t − t_start)/(t_peak − t_start).
/// </summary>
/// <param name="shape">m; a larger one gives a narrower peak.</param>
internal sealed class GammaHydrograph(
    double baseValue,
    double peak,
    double startTime,
    double peakTime,
    double shape
) : Forcing
{
    private readonly double rise = peakTime - startTime;

    /// <summary>The integral of the curve over all τ: e^m Γ(m + 1) / m^(m + 1).</summary>
    private readonly double area = Math.Exp(
        shape + SpecialFunctions.GammaLn(shape + 1) - (shape + 1) * Math.Log(shape)
    );

    protected override double Value(double time) => baseValue + (peak - baseValue) * Curve(Tau(time));

    protected override double MeanValue(double start, double end)
    {
        // Over a sliver of time the difference of integrals is all round-off, and the middle value is exact.
        double share =
            end - start < 1e-6 * rise
                ? Curve(Tau(0.5 * (start + end)))
                : area * (Passed(end) - Passed(start)) * rise / (end - start);
        return baseValue + (peak - baseValue) * share;
    }

    /// <summary>
    /// Steps land on the start, and then take a fifth of the peak's width until the flood has passed.
    /// </summary>
    protected override double NextFeature(double start, double end)
    {
        if (start < startTime)
        {
            return Math.Min(end, startTime);
        }

        bool hasPassed = start > peakTime && Curve(Tau(start)) < 1e-4;
        return hasPassed ? end : Math.Min(end, start + 0.2 * rise / Math.Sqrt(shape));
    }

    private double Tau(double time) => Math.Max(time - startTime, 0) / rise;

    private double Curve(double tau) => Math.Exp(shape * (Math.Log(tau) + 1 - tau));

    /// <summary>The share of the flood's volume that has passed.</summary>
    private double Passed(double time) =>
        SpecialFunctions.GammaLowerRegularized(shape + 1, shape * Tau(time));
}
