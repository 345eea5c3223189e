namespace Cche2d.Simulation.Stepping;

/// <summary>
/// The pseudo-time step of a steady run. It lengthens its steps while the flow settles, and when the flow
/// only swings to and fro it first takes a second pass and then shortens them. Supercritical
/// stretches, for one, settle only in short steps.
/// </summary>
internal sealed class PseudoTimeControl
{
    /// <summary>The steps that are judged together.</summary>
    private const int Window = 25;

    private const double FirstCourant = 10;
    private const double LeastCourant = 0.5;
    private const double MostCourant = 40;

    /// <summary>The flow swings fast, or slowly, when on average this share of each change is unpredicted.</summary>
    private const double FastSwing = 0.3;
    private const double SlowSwing = 0.03;

    /// <summary>A slow swing is a setback when so many windows bring no new low, unless the steps are already short.</summary>
    private const int StaleWindows = 8;
    private const double ShortCourant = 2;

    private double rate;
    private double swing;
    private double earlierRate = double.PositiveInfinity;
    private double lowestRate = double.PositiveInfinity;
    private double highest = MostCourant;
    private int steps;
    private int calmWindows;
    private int windowsSinceLow;

    /// <summary>The calm windows to wait before lengthening the step; it grows with every setback.</summary>
    private int patience;

    /// <summary>Whether the step was lengthened since the last setback, which then lowers its limit for good.</summary>
    private bool lengthened;

    /// <summary>The most cells that the water may cross in a step.</summary>
    public double Courant { get; private set; } = FirstCourant;

    public int Passes { get; private set; } = 1;

    /// <param name="courant">That of the step just taken.</param>
    public void Observe(StepError error, double duration, double courant)
    {
        rate += error.Change / duration;
        swing += Math.Min(error.Truncation / (error.Change + Tiny), 1) / Window;
        if (++steps < Window)
        {
            return;
        }

        (lowestRate, windowsSinceLow) =
            rate < 0.9 * lowestRate ? (rate, 0) : (lowestRate, windowsSinceLow + 1);
        calmWindows = swing > FastSwing ? 0 : calmWindows + 1;
        if (
            (swing > FastSwing && rate > 0.8 * earlierRate)
            || (swing > SlowSwing && windowsSinceLow >= StaleWindows && courant > ShortCourant)
        )
        {
            Retreat(courant);
        }
        else if (calmWindows > patience && Courant < highest)
        {
            Courant = Math.Min(1.5 * Courant, highest);
            lengthened = true;
        }

        earlierRate = rate;
        rate = 0;
        swing = 0;
        steps = 0;
    }

    private void Retreat(double courant)
    {
        if (Passes > 1)
        {
            Courant = Math.Max(0.6 * Math.Min(Courant, 2 * courant), LeastCourant);
            highest = lengthened ? Math.Max(Courant, ShortCourant) : highest;
            patience += 2;
            lengthened = false;
        }

        Passes = 2;
        lowestRate = rate;
        windowsSinceLow = 0;
    }
}
