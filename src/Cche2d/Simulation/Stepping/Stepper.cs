using Cche2d.Flow;
using Cche2d.Flow.Boundaries;
using Cche2d.Flow.State;
using Cche2d.Flow.Steady;
using Cche2d.Flow.TimeMarching;
using Cche2d.Processes;

namespace Cche2d.Simulation.Stepping;

/// <summary>Advances time. A step that fails is taken again from the saved state, shorter.</summary>
internal sealed class Stepper(
    Hydraulics hydraulics,
    ProcessSet processes,
    Ledger water,
    double? fixedStep,
    double? fixedTheta,
    double tolerance
)
{
    /// <summary>Each at least halves the step. One that fails at a billionth of its length has diverged.</summary>
    private const int MaxAttempts = 30;

    /// <summary>
    /// Steps may be this much longer than proposed, where that lands on a time with one fewer.
    /// </summary>
    private const double Stretch = 1.3;

    private readonly FlowFields flow = hydraulics.Flow;
    private readonly FlowSolver solver = hydraulics.Solver;
    private readonly BoundarySet boundaries = hydraulics.Boundaries;
    private readonly Sweep sweep = hydraulics.Sweep;

    private StepController controller = new(tolerance, fixedTheta);
    private double lastDuration;

    /// <summary>The end of a fixed step that failed, while shorter ones cover it, one to a call.</summary>
    private double? unfinished;

    /// <summary>Where the last failed step changed the depth fastest.</summary>
    private nint worstCell = hydraulics.Solver.FindWorstCell();

    public double Time { get; set; }

    public long Steps { get; private set; }

    public long Retries { get; private set; }

    /// <summary>The fixed step; or else the last step, or before any, the first (s).</summary>
    public double Dt => fixedStep is null && Steps > 0 ? lastDuration : NextDt;

    /// <summary>The step that would be tried next (s).</summary>
    public double NextDt => fixedStep ?? controller.Propose(MeasureRates(), pseudoTime: null);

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

    /// <inheritdoc cref="FlowSolver.Water"/>
    public WaterExtent Water => solver.Water;

    public PseudoTimeControl NewPseudoTime() =>
        new(
            length: Math.Max(flow.Geometry.Layout.Rows, flow.Geometry.Layout.Columns),
            new Drift(flow, sweep.Region)
        );

    public AndersonAcceleration NewAcceleration() => new(flow, sweep.Region);

    /// <summary>Says where the last step changed the flow most.</summary>
    public string DescribeUnrest(bool oscillates)
    {
        string place = Describe(Increments.FindLargest(flow));
        return oscillates
            ? $"It keeps oscillating, as where eddies are shed, most near {place}. Use run, and take a mean."
            : $"It changes most near {place}. It may need more steps, or have no steady state.";
    }

    /// <summary>Of the last step.</summary>
    public Increments MeasureIncrements() => Increments.Of(flow, sweep, solver.Water);

    /// <inheritdoc cref="BoundarySet.Mismatch"/>
    public double OutletMismatch => boundaries.Mismatch;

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
            bool isForbidden = pseudoTime is null && processes.Forbids(Time, end - Time);
            if (!isForbidden && TryStep(end, MeasureRates(), pseudoTime, isFixed: true, wasRetried: false))
            {
                Steps++;
                return true;
            }

            unfinished = end;
        }

        double stop = Math.Min(unfinished ?? until, until);
        bool fullLength = StepAutomatically(stop, pseudoTime);
        unfinished = pseudoTime is null && Time < stop ? unfinished : null;
        if (unfinished is null)
        {
            Steps++;
        }

        return fullLength;
    }

    private bool StepAutomatically(double until, PseudoTimeControl? pseudoTime)
    {
        solver.Save();
        var rates = MeasureRates();
        for (int attempt = 0; attempt < MaxAttempts; attempt++)
        {
            double end = ChooseEnd(controller.Propose(rates, pseudoTime), until);
            if (TryStep(end, rates, pseudoTime, isFixed: false, wasRetried: attempt > 0))
            {
                return lastDuration > 0.5 * controller.Ceiling(rates, pseudoTime);
            }
        }

        throw Diverged();
    }

    private CrossingRates MeasureRates() => CrossingRates.Of(flow, sweep, boundaries, processes, Time);

    /// <summary>
    /// Lands on the next bend of any forcing and on the end of the run, with no sliver of a step before
    /// either.
    /// </summary>
    private double ChooseEnd(double dt, double until)
    {
        double horizon = Time + 3 * dt;
        double stop = processes.Reach(Time, Math.Min(until, horizon));
        if (stop == horizon)
        {
            return Time + dt;
        }

        double steps = Math.Ceiling((stop - Time) / (Stretch * dt));
        return steps <= 1 ? stop : Time + (stop - Time) / steps;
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

        var plan = controller.Plan(Time, end, rates, pseudoTime);
        processes.Begin(plan);
        solver.Begin(plan);

        var passes = pseudoTime is null
            ? OuterIterations.Run(solver, plan, rates, controller.Angle)
            : OuterIterations.RunSteady(solver, plan, pseudoTime.Now.Passes, controller.Angle);
        var measured =
            passes.IsFinite && solver.Finish(plan)
                ? StepError.Of(flow, sweep, plan, solver.Water, riseAge: 0.5 * lastDuration)
                : StepError.Failed;
        var friction = FrictionBalance.Of(flow, sweep, plan.Duration, rates, solver.Water);
        double negligible = Math.Sqrt(flow.Gravity) * StepController.Negligible(solver.Water);
        double error = controller.Judge(plan, measured, rates, friction.Damped, negligible);
        bool isResolved = StepController.IsResolved(plan, rates);
        bool converged = passes.Converged || isResolved;

        // A step of the user's length stands unless some place strays by more than its depth or wave speed.
        bool isAccurate = isFixed
            ? measured.LargestTruncation < 1 && measured.Imbalance < controller.Angle
            : StepController.IsAcceptable(error);
        bool stands = measured.IsFinite && converged && isAccurate;
        double courant = plan.Duration * rates.Water;
        double excess = stands ? processes.Judge(plan, courant) : 0;
        if (!stands || excess > 0)
        {
            Retries++;
            worstCell = solver.FindWorstCell();
            solver.Restore(clearScratch: !measured.IsFinite);
            controller.Reject(plan, Math.Max(error, excess));
            return false;
        }

        BookWater(plan);
        processes.MeasureWater(plan);
        solver.Accept(plan);
        processes.Advance(plan, courant);
        double mostGrowth = isResolved ? double.PositiveInfinity : passes.MostGrowth;
        controller.Accept(
            plan,
            error,
            measured.Change,
            friction,
            wasRetried ? Math.Min(mostGrowth, 1) : mostGrowth
        );

        Time = end;
        lastDuration = plan.Duration;
        return true;
    }

    private void BookWater(StepPlan plan)
    {
        foreach (var boundary in boundaries.Open)
        {
            double volume = boundary.VolumeIn(plan);
            water.BookCrossing(volume);
            boundary.Volume += volume;
        }

        water.BookSource(flow.Sources?.NetVolume(plan.Duration) ?? 0);
    }

    private string Describe(nint cell)
    {
        var (row, column) = flow.Geometry.Layout.Locate(cell);
        var place = flow.Geometry.Mesh.Origin + flow.Geometry.Mesh.Centre(row, column);
        return $"the cell at row {row}, column {column} (x = {place.X:G10}, y = {place.Y:G10})";
    }

    private SolverException Diverged()
    {
        // The attempts have spoilt the past rates and the step length; a mended model starts afresh.
        solver.ForgetFluxes();
        controller = new StepController(tolerance, fixedTheta);
        unfinished = null;
        return new SolverException(
            $"The flow diverges at t = {Time:G10} s, near {Describe(worstCell)}, and no shorter step helps. "
                + "The model is at its last good step. Check the boundary values, the bed and the "
                + "initial state there, and that all are in SI units."
        );
    }
}
