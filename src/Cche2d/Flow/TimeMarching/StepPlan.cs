namespace Cche2d.Flow.TimeMarching;

/// <summary>
/// One time step. It extrapolates the recent rates of change for (1 − θ) Δt, and then takes an implicit
/// Euler step of θ Δt.
/// </summary>
/// <param name="RealEnd">The end for all that ages, such as a bed or a soil. In pseudo-time it is the start.</param>
/// <param name="Theta">The weight of the new time level.</param>
/// <param name="Bdf2Weight">
/// Which rates the next step extrapolates: at 0 those at the end of this step, which makes the θ-method;
/// at 1 this step's means, which makes BDF2 when θ suits.
/// </param>
/// <param name="PredictorShare">The share of the step over which the first iterate is extrapolated.</param>
/// <param name="WaveCourant">The most cells that a wave crosses; infinite in a steady run.</param>
/// <param name="RateAge">How long before the step the past rates are centred (s).</param>
/// <param name="KeptRates">
/// The share of the past rates that outlasts the step. A mere sliver of a step would measure only noise.
/// </param>
/// <param name="Relaxation">
/// Under-relaxes momentum, by an inertia of this share of the rate at which the water crosses a cell.
/// </param>
/// <param name="RelaxesRapids">Whether that share grows by the square of the Froude number, up to 1.</param>
/// <param name="DepthTolerance">The RMS residual that a surface solve may leave, over the mean depth.</param>
internal readonly record struct StepPlan(
    double StartTime,
    double EndTime,
    double RealEnd,
    double Theta,
    double Bdf2Weight,
    double PredictorShare,
    PassRules Rules,
    double WaveCourant,
    double RateAge = 0,
    double KeptRates = 0,
    double Relaxation = 0,
    bool RelaxesRapids = false,
    double DepthTolerance = 0
)
{
    public double Duration => EndTime - StartTime;

    public double RealDuration => RealEnd - StartTime;

    public double ExplicitTime => (1 - Theta) * Duration;

    /// <summary>The share of the past fluxes in those that the next step extrapolates.</summary>
    public double KeptFlux => KeptRates + (1 - KeptRates) * Bdf2Weight * (1 - Theta);

    /// <summary>τ.</summary>
    public double ImplicitTime => Theta * Duration;
}
