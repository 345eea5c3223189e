namespace Cche2d.Simulation.Stepping;

/// <summary>What outlasts a step, whichever stepper took it: the clock, the counts and the step's control.</summary>
/// <param name="fixedStep">The user's step (s); null for automatic ones.</param>
internal sealed class Timeline(double? fixedStep, double? fixedTheta, double tolerance)
{
    public double? FixedStep => fixedStep;

    public StepController Controller { get; private set; } = new(tolerance, fixedTheta);

    public double Time { get; set; }

    /// <summary>That of the last step that stood (s).</summary>
    public double LastDuration { get; set; }

    /// <summary>The end of a fixed step that failed, while shorter ones cover it.</summary>
    public double? Unfinished { get; set; }

    public long Steps { get; set; }

    public long Retries { get; set; }

    public void Visit(IStateVisitor visitor)
    {
        double time = Time;
        double lastDuration = LastDuration;
        visitor.Visit("time", ref time);
        visitor.Visit("last_step", ref lastDuration);
        Time = time;
        LastDuration = lastDuration;
        Steps = visitor.Visit("steps", Steps);
        Retries = visitor.Visit("retries", Retries);
        Controller.Visit(visitor);
    }

    /// <summary>Forgets the length of the step, and the past rates.</summary>
    public void StartAfresh()
    {
        Controller = new StepController(tolerance, fixedTheta);
        Unfinished = null;
    }
}
