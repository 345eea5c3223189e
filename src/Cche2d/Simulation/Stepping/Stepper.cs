using Cche2d.Flow;
using Cche2d.Flow.Boundaries;
using Cche2d.Flow.State;

namespace Cche2d.Simulation.Stepping;

/// <summary>Advances time. A step that fails is taken again from the saved state, shorter.</summary>
internal sealed class Stepper(
    FlowFields flow,
    FlowSolver solver,
    BoundarySet boundaries,
    Ledger water,
    CarriedScalars carried,
    Sweep sweep,
    double? fixedStep,
    double? fixedTheta
)
{
    private const int MaxAttempts = 30;

    /// <summary>Steps may be this much longer than proposed, where that lands on a time with one fewer.</summary>
    private const double Stretch = 1.3;

    /// <summary>A step of the user's length stands unless some place changes by more than its depth or wave speed.</summary>
    private const double FixedStepTruncation = 1;

    private StepController controller = new(fixedTheta);
    private double lastDuration;

    /// <summary>The end of a fixed step that failed, while shorter ones cover it, one to a call.</summary>
    private double? unfinished;

    private nint trouble = solver.FindTrouble();

    public double Time { get; set; }

    public long Steps { get; private set; }

    public long Retries { get; private set; }

    /// <summary>The fixed step; or else the last step, or before any, the first (s).</summary>
    public double Dt => fixedStep is null && Steps > 0 ? lastDuration : NextDt;

    /// <summary>The step that would be tried next (s).</summary>
    public double NextDt => fixedStep ?? controller.Propose(MeasureRates(), null);

    public void Visit(IStateVisitor visitor)
    {
        double time = Time;
        visitor.Visit("time", ref time);
        visitor.Visit("last_step", ref lastDuration);
        Time = time;
        Steps = visitor.Visit("steps", Steps);
        Retries = visitor.Visit("retries", Retries);
        controller.Visit(visitor);
    }

    /// <summary>The state was changed from outside, so its past rates no longer hold.</summary>
    public void ForgetRates() => controller.HasRates = false;

    /// <summary>
    /// One step, which ends no later than <paramref name="until"/>. Returns false if it was shorter than
    /// the Courant limits allow, and so may have changed little for that reason alone.
    /// </summary>
    /// <param name="pseudoTime">Null for a step that is accurate in time.</param>
    public bool Step(double until, PseudoTimeControl? pseudoTime = null)
    {
        if (fixedStep is { } dt && unfinished is null)
        {
            double end = until - Time <= dt * (1 + 1e-6) ? until : Time + dt;
            solver.Save();
            if (
                !(pseudoTime is null && carried.Sediment?.Clock.Forbids(Time, end - Time) == true)
                && TryStep(end, MeasureRates(), pseudoTime, isFixed: true, wasRetried: false)
            )
            {
                Steps++;
                return true;
            }

            unfinished = end;
        }

        double stop = Math.Min(unfinished ?? until, until);
        bool fullLength = StepAutomatically(stop, pseudoTime);
        unfinished = pseudoTime is null && Time < stop ? unfinished : null;
        Steps += unfinished is null ? 1 : 0;
        return fullLength;
    }

    private bool StepAutomatically(double until, PseudoTimeControl? pseudoTime)
    {
        solver.Save();
        var rates = MeasureRates();
        for (int attempt = 0; attempt < MaxAttempts; attempt++)
        {
            if (
                TryStep(
                    ChooseEnd(controller.Propose(rates, pseudoTime), until),
                    rates,
                    pseudoTime,
                    isFixed: false,
                    wasRetried: attempt > 0
                )
            )
            {
                return lastDuration > 0.5 * StepController.Ceiling(rates, pseudoTime);
            }
        }

        throw Diverged();
    }

    private CrossingRates MeasureRates() =>
        CrossingRates.Of(flow, sweep, boundaries, Time) with
        {
            Bed = carried.Sediment?.Clock.Rate(Time) ?? 0,
        };

    /// <summary>Lands on the next bend of any forcing and on the end of the run, with no sliver of a step before either.</summary>
    private double ChooseEnd(double dt, double until)
    {
        double horizon = Time + 3 * dt;
        double stop = carried.Reach(Time, Math.Min(until, horizon));
        foreach (var boundary in boundaries.Open)
        {
            stop = boundary.Forcing?.Reach(Time, stop) ?? stop;
        }

        stop = flow.Sources?.Reach(Time, stop) ?? stop;
        stop = flow.Wind?.Reach(Time, stop) ?? stop;
        double steps = Math.Ceiling((stop - Time) / (Stretch * dt));
        return stop == horizon ? Time + dt
            : steps <= 1 ? stop
            : Time + (stop - Time) / steps;
    }

    private bool TryStep(
        double end,
        CrossingRates rates,
        PseudoTimeControl? pseudoTime,
        bool isFixed,
        bool wasRetried
    )
    {
        if (!(end > Time && double.IsFinite(end)))
        {
            throw Diverged();
        }

        bool steady = pseudoTime is not null;
        var plan = controller.Plan(Time, end, rates, steady);
        solver.Begin(plan);
        bool solved =
            OuterIterations.Run(solver, plan, pseudoTime, out bool converged) && solver.Finish(plan);
        var measured = solved ? StepError.Of(flow, sweep, plan.Duration, solver.Water) : StepError.Failed;
        double negligible = Math.Sqrt(flow.Gravity) * StepController.Negligible(solver.Water);
        double error = measured.IsFinite
            ? controller.Judge(plan, measured, rates, negligible, solver.Water.Motion, steady)
            : double.NaN;
        converged |= StepController.IsResolved(plan, rates);
        bool stands =
            measured.IsFinite
            && converged
            && (
                isFixed
                    ? measured.LargestTruncation < FixedStepTruncation
                    : StepController.IsAcceptable(error)
            );
        double excess = stands ? carried.Sediment?.Judge(plan, steady, plan.Duration * rates.Water) ?? 0 : 0;
        if (!stands || excess > 0)
        {
            Retries++;
            trouble = solver.FindTrouble();
            solver.Restore(clearScratch: !measured.IsFinite);
            controller.Reject(plan, Math.Max(error, excess));
            return false;
        }

        foreach (var boundary in boundaries.Open)
        {
            double volume = boundary.VolumeIn(plan);
            water.BookCrossing(volume);
            boundary.Volume += volume;
        }

        water.BookSource(flow.Sources?.Accept(plan) ?? 0);
        carried.Measure(plan);
        solver.Accept(plan);
        carried.Advance(plan, steady, plan.Duration * rates.Water);
        controller.Accept(plan, error, measured.Change, wasRetried);
        pseudoTime?.Observe(measured, plan.Duration, plan.Duration * rates.Water);
        Time = end;
        lastDuration = plan.Duration;
        return true;
    }

    private SolverException Diverged()
    {
        // The attempts have spoilt the past rates and the step length; a mended model starts afresh.
        solver.ForgetFluxes();
        controller = new StepController(fixedTheta);
        unfinished = null;
        var (row, column) = flow.Geometry.Layout.Locate(trouble);
        var place = flow.Geometry.Mesh.Origin + flow.Geometry.Mesh.Centre(row, column);
        return new(
            $"The flow diverges at t = {Time:G10} s, near the cell at row {row}, column {column} (x = {place.X:G10}, y = {place.Y:G10}), "
                + "and no shorter step helps. The model is at its last good step. Check the boundary values, the bed and the "
                + "initial state there, and that all are in SI units."
        );
    }
}
