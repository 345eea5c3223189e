namespace Cche2d.Simulation.Stepping;

/// <summary>
/// How boldly a steady run steps. It lengthens its steps while the flow settles, and when the flow
/// only swings to and fro it first takes a second pass and then shortens them. Supercritical
/// stretches, for one, settle only in short steps.
/// </summary>
internal sealed class SteadyPace
{
    private const int Window = 25;
    private const double FirstCourant = 10, LeastCourant = 0.5, MostCourant = 40;

    /// <summary>The flow swings when, on average, more than this share of each change is unpredicted.</summary>
    private const double SwingingShare = 0.3;

    private double rate, earlierRate = double.PositiveInfinity, swing;
    private int steps, calmWindows;

    /// <summary>The calm windows to wait before lengthening the step; it grows with every setback.</summary>
    private int patience;

    /// <summary>The most cells that the water may cross in a step.</summary>
    public double Courant { get; private set; } = FirstCourant;

    public int Passes { get; private set; } = 1;

    /// <param name="courant">That of the step just taken.</param>
    public void Observe(StepError error, double duration, double courant)
    {
        rate += error.Change / duration;
        swing += Math.Min(error.Surprise / (error.Change + Tiny), 1);
        if (++steps < Window)
        {
            return;
        }

        bool swinging = swing > SwingingShare * Window, settling = rate < 0.8 * earlierRate;
        calmWindows = swinging ? 0 : calmWindows + 1;
        if (swinging && !settling && Passes == 1)
        {
            Passes = 2;
        }
        else if (swinging && !settling)
        {
            Courant = Math.Max(0.6 * Math.Min(Courant, 2 * courant), LeastCourant);
            patience += 2;
        }
        else if (calmWindows > patience)
        {
            Courant = Math.Min(1.5 * Courant, MostCourant);
        }

        (earlierRate, rate, swing, steps) = (rate, 0, 0, 0);
    }
}
