namespace Cche2d.Simulation.Stepping;

/// <summary>
/// The pseudo-time step of a steady run. It lengthens its steps while the flow settles, and when the flow
/// only oscillates it first takes a second pass and then shortens them. Supercritical stretches, for one,
/// settle only in short steps.
/// </summary>
internal sealed class PseudoTimeControl
{
    /// <summary>The steps that are judged together.</summary>
    private const int Window = 25;

    private const double FirstCourant = 10;
    private const double LeastCourant = 0.5;
    private const double MostCourant = 40;

    /// <summary>The flow oscillates fast when on average this share of each change is unpredicted.</summary>
    private const double FastOscillation = 0.3;

    /// <summary>From this share on, it oscillates slowly.</summary>
    private const double SlowOscillation = 0.03;

    /// <summary>A slow oscillation has stalled when so many windows bring no new lowest residual.</summary>
    private const int StalledWindows = 8;

    /// <summary>Steps below this Courant number are not shortened for a slow oscillation.</summary>
    private const double ShortCourant = 2;

    /// <summary>The flow's rate of change, summed over the window's steps.</summary>
    private double residual;

    /// <summary>The unpredicted share of a step's change, averaged over the window.</summary>
    private double oscillation;

    private double earlierResidual = double.PositiveInfinity;
    private double lowestResidual = double.PositiveInfinity;
    private double courantLimit = MostCourant;
    private int steps;
    private int calmWindows;
    private int windowsSinceLow;

    /// <summary>The calm windows to wait before lengthening the step; it grows with every back-off.</summary>
    private int windowsToWait;

    /// <summary>
    /// Whether the step was lengthened since the last back-off, which then lowers its limit for good.
    /// </summary>
    private bool lengthened;

    /// <summary>The most cells that the water may cross in a step.</summary>
    public double Courant { get; private set; } = FirstCourant;

    public int Passes { get; private set; } = 1;

    /// <param name="courant">That of the step just taken.</param>
    public void Observe(StepError error, double duration, double courant)
    {
        residual += error.Change / duration;
        oscillation += Math.Min(error.Truncation / (error.Change + Tiny), 1) / Window;
        steps++;
        if (steps < Window)
        {
            return;
        }

        if (residual < 0.9 * lowestResidual)
        {
            lowestResidual = residual;
            windowsSinceLow = 0;
        }
        else
        {
            windowsSinceLow++;
        }

        calmWindows = oscillation > FastOscillation ? 0 : calmWindows + 1;
        bool oscillatesFast = oscillation > FastOscillation && residual > 0.8 * earlierResidual;
        bool hasStalled = oscillation > SlowOscillation && windowsSinceLow >= StalledWindows;
        if (oscillatesFast || (hasStalled && courant > ShortCourant))
        {
            BackOff(courant);
        }
        else if (calmWindows > windowsToWait && Courant < courantLimit)
        {
            Courant = Math.Min(1.5 * Courant, courantLimit);
            lengthened = true;
        }

        earlierResidual = residual;
        residual = 0;
        oscillation = 0;
        steps = 0;
    }

    private void BackOff(double courant)
    {
        if (Passes > 1)
        {
            Courant = Math.Max(0.6 * Math.Min(Courant, 2 * courant), LeastCourant);
            courantLimit = lengthened ? Math.Max(Courant, ShortCourant) : courantLimit;
            windowsToWait += 2;
            lengthened = false;
        }

        Passes = 2;
        lowestResidual = residual;
        windowsSinceLow = 0;
    }
}
