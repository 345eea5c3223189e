using System.Diagnostics;
using Cche2d.Flow.Steady;
using Cche2d.Processes;
using Cche2d.Scalars;
using Cche2d.Simulation.Stepping;

namespace Cche2d.Simulation;

internal enum Outcome
{
    Done,

    /// <summary>A steady run used up its steps, or only oscillates.</summary>
    NotSteady,

    /// <summary>The time limit came first.</summary>
    Paused,
}

/// <summary>The loops that take steps. Each can pause, so that its host can show progress or stop.</summary>
internal sealed class Runner(
    Stepper stepper,
    Monitors monitors,
    ForcingSet forcings,
    ProcessSet processes,
    ModelState state
)
{
    private readonly List<Increments> history = [];
    private SteadyRun? paused;

    /// <summary>
    /// A call pauses after the first step that ends this long after it began (s on the wall clock).
    /// </summary>
    public double TimeLimit
    {
        get;
        set =>
            field =
                value >= 0
                    ? value
                    : throw new InputException($"The time limit must be zero or positive, but is {value}.");
    } = double.PositiveInfinity;

    /// <summary>The increments of each step of the last steady run.</summary>
    public IReadOnlyList<Increments> History => history;

    /// <summary>Where the last steady run that failed kept changing, as a sentence.</summary>
    public string Unrest { get; private set; } = "";

    private double Time => stepper.Time;

    public Outcome Step(long steps)
    {
        if (steps < 0)
        {
            throw new InputException($"The number of steps must not be negative, but is {steps}.");
        }

        return Run(steps, until: double.PositiveInfinity);
    }

    public Outcome RunUntil(double time)
    {
        if (!(double.IsFinite(time) && time >= Time))
        {
            throw new InputException(
                $"until must be a finite time no earlier than the model's, {Time} s, but is {time}."
            );
        }

        return Run(steps: long.MaxValue, time);
    }

    /// <summary>
    /// Steps until both increments, those of whatever the water carries, and the outlets' distance from their
    /// laws are below the tolerance.
    /// </summary>
    /// <param name="holdsClock">
    /// Whether time and all forcings stand still, and the run's history starts afterwards.
    /// </param>
    public Outcome RunToSteady(double tolerance, long maxSteps, bool holdsClock = false)
    {
        if (!(tolerance > 0) || maxSteps < 1)
        {
            throw new InputException(
                $"tolerance and max_steps must be positive, but are {tolerance} and {maxSteps}."
            );
        }

        var scalars = processes.Scalars.ToArray();
        var identity = (tolerance, maxSteps, holdsClock, scalars.Length);
        if (paused?.Identity != identity)
        {
            paused = new SteadyRun(
                identity,
                stepper.NewPseudoTime(),
                stepper.NewAcceleration(),
                new double[scalars.Length]
            );
            history.Clear();
            if (holdsClock)
            {
                state.GuessSteadyDepths();
            }
        }

        var run = paused!;
        double start = Time;
        double? heldTime = holdsClock ? start : null;
        paused = null;
        forcings.Hold(heldTime);
        try
        {
            var outcome = Settle(run, scalars, heldTime);
            paused = outcome == Outcome.Paused ? run : null;
            return outcome;
        }
        finally
        {
            forcings.Hold(null);
            forcings.CheckCoverage(start, Time);
            if (holdsClock)
            {
                state.ForgetHistory();
            }
        }
    }

    private Outcome Run(long steps, double until)
    {
        double start = Time;
        long began = Stopwatch.GetTimestamp();
        paused = null;
        while (steps > 0 && Time < until)
        {
            long before = stepper.Steps;
            stepper.Step(until);
            if (stepper.Steps > before)
            {
                monitors.Record(Time);
                steps--;
            }

            if (IsLate(began))
            {
                break;
            }
        }

        forcings.CheckCoverage(start, Time);
        return steps > 0 && Time < until ? Outcome.Paused : Outcome.Done;
    }

    private Outcome Settle(SteadyRun run, CarriedScalar[] scalars, double? heldTime)
    {
        var (tolerance, maxSteps, _, _) = run.Identity;
        long began = Stopwatch.GetTimestamp();
        while (true)
        {
            bool fullLength = stepper.Step(double.PositiveInfinity, run.PseudoTime);
            stepper.Time = heldTime ?? Time;
            monitors.Record(Time);
            history.Add(stepper.MeasureIncrements());
            var scheme = run.PseudoTime.Now;
            run.PseudoTime.Observe(history[^1], stepper.Water, stepper.Dt);
            bool settled = fullLength && Math.Max(history[^1].Velocity, history[^1].Surface) < tolerance;
            settled &= stepper.OutletMismatch < tolerance;
            for (int n = 0; n < scalars.Length; n++)
            {
                run.Largest[n] = Math.Max(run.Largest[n], scalars[n].LastStep.Largest);
                settled &= scalars[n].LastStep.Change <= tolerance * run.Largest[n];
            }

            if (settled)
            {
                return Outcome.Done;
            }

            bool onlyOscillates = run.PseudoTime.HasGivenUp && !WillForcingChange();
            if (history.Count >= maxSteps || onlyOscillates)
            {
                Unrest = stepper.DescribeUnrest(onlyOscillates);
                return Outcome.NotSteady;
            }

            run.Acceleration.Observe(run.PseudoTime.Increment, fullLength && scheme == run.PseudoTime.Now);
            if (IsLate(began))
            {
                return Outcome.Paused;
            }
        }
    }

    /// <summary>Within the next thirty years.</summary>
    private bool WillForcingChange() => processes.Reach(Time, Time + 1e9) < Time + 1e9;

    private bool IsLate(long began) => Stopwatch.GetElapsedTime(began).TotalSeconds >= TimeLimit;

    /// <param name="Identity">The same call again goes on with a run that paused.</param>
    /// <param name="Largest">The largest value so far of each scalar.</param>
    private sealed record SteadyRun(
        (double Tolerance, long MaxSteps, bool HoldsClock, int Scalars) Identity,
        PseudoTimeControl PseudoTime,
        AndersonAcceleration Acceleration,
        double[] Largest
    );
}
