using Cche2d.Flow.State;
using Cche2d.Flow.TimeMarching;

namespace Cche2d.Simulation.Stepping;

/// <summary>
/// Chooses Δt and θ from an error estimate. The unpredicted share of a step's change is about the
/// angle, in radians, through which the flow's dominant motion turns in it. Holding that angle gives
/// long steps in a slow flood and short ones at a bore, whatever the amplitude and the size of the mesh.
/// </summary>
internal sealed class StepController(double? fixedTheta)
{
    /// <summary>The phase angle of a short step (radians): 25 steps to a period.</summary>
    private const double Angle = 0.25;

    /// <summary>
    /// Where the water crosses ten cells in a step, friction and forcing rule the motion, errors fade, and 8
    /// steps to a period will do (radians).
    /// </summary>
    private const double LongAngle = 0.8;

    /// <summary>
    /// The unpredicted change allowed at any one place in a short step, relative to depth or wave speed.
    /// </summary>
    private const double LocalTolerance = 0.15;

    /// <summary>The same in a long step.</summary>
    private const double LongLocalTolerance = 0.25;

    /// <summary>
    /// Motion that needs a lower Courant number, such as a bore, is on the scale of a cell, where the mesh
    /// sets the error.
    /// </summary>
    private const double UsefulCourant = 0.85;

    /// <summary>The same for the Courant number of the water alone.</summary>
    private const double UsefulWaterCourant = 0.38;

    /// <summary>A step grows by at most this factor.</summary>
    private const double MostGrowth = 3;

    /// <summary>
    /// At a wetting front the error leaps with no warning. So each failure cuts the allowed growth to this
    /// share.
    /// </summary>
    private const double GrowthCut = 0.4;

    /// <summary>Each accepted step restores the allowed growth by this factor.</summary>
    private const double GrowthRecovery = 1.08;

    /// <summary>Changes below this share of the recent largest are not resolved for their own sake.</summary>
    private const double PeakShare = 0.05;

    /// <summary>The recent largest change fades by this factor each step.</summary>
    private const double PeakMemory = 0.98;

    /// <summary>Nor are changes below this share of the mean depth.</summary>
    private const double DepthShare = 1e-6;

    /// <summary>Nor, in long steps, are those below this share of the flow itself.</summary>
    private const double MotionShare = 3e-3;

    /// <summary>The error, over its target, that the next step aims for.</summary>
    private const double SafetyFactor = 0.8;

    /// <summary>A step is repeated when its error is this many times the target.</summary>
    private const double RejectionRatio = 2.5;

    /// <summary>
    /// At this Courant number every motion that the mesh can hold is resolved. A run starts here.
    /// </summary>
    private const double ResolvedCourant = 0.1;

    /// <summary>Beyond this the outer iterations converge too slowly.</summary>
    private const double MaxWaterCourant = 100;

    /// <summary>Beyond this the surface system is too stiff.</summary>
    private const double MaxWaveCourant = 2000;

    /// <summary>
    /// The Coriolis force lags by a pass, so it may turn the flow by only this much in a step (radians).
    /// </summary>
    private const double MaxTurn = 0.3;

    /// <summary>Enough to damp the waves that a step does not resolve.</summary>
    private const double LeastBdf2Weight = 0.4;

    /// <summary>The length of the next step (s); 0 before the first.</summary>
    private double proposal;

    /// <summary>How long before the start of the step the past rates are centred (s).</summary>
    private double lag;

    private double peakChange;
    private double growth = MostGrowth;

    /// <summary>
    /// False at the start and after the state was changed from outside: the next step cannot extrapolate.
    /// </summary>
    public bool HasRates { get; set; }

    /// <summary>The size of a change that does not matter, in the norm of <see cref="PassChange"/>.</summary>
    public static double Negligible(WaterExtent water) =>
        DepthShare * water.MeanDepth * Math.Sqrt(water.Area);

    /// <summary>The longest step that is ever taken.</summary>
    public static double Ceiling(CrossingRates rates, PseudoTimeControl? pseudoTime)
    {
        double limit = Math.Min(MaxWaveCourant / rates.Waves, MaxTurn / rates.Rotation);
        if (pseudoTime is not null)
        {
            return Math.Min(limit, pseudoTime.Courant / rates.Water);
        }

        return Math.Min(limit, Math.Min(MaxWaterCourant / rates.Water, 1 / rates.Processes));
    }

    public double Propose(CrossingRates rates, PseudoTimeControl? pseudoTime)
    {
        double wanted = proposal > 0 ? proposal : ResolvedCourant / rates.Fastest;
        proposal = Math.Min(wanted, Ceiling(rates, pseudoTime));
        return proposal;
    }

    /// <summary>
    /// Steps in which the water crosses less than a cell start from an extrapolated state and damp
    /// little. Longer ones would be unstable that way, so they start from the old state and are BDF2.
    /// Either way θ centres the step on its middle, which makes it of second order.
    /// </summary>
    public StepPlan Plan(double start, double end, CrossingRates rates, bool steady)
    {
        double dt = end - start;
        double waveCourant = dt * rates.Waves;

        // 0 up to a Courant number of 1 for the water, and 1 from 2 on.
        double longStepWeight = Math.Clamp(dt * rates.Water - 1, 0, 1);
        double bdf2Weight = fixedTheta is null ? LeastBdf2Weight + (1 - LeastBdf2Weight) * longStepWeight : 0;
        double centredTheta = (0.5 * dt + lag) / (dt + lag);
        double theta = !HasRates || steady ? 1 : fixedTheta ?? centredTheta;

        // On a skewed mesh, an extrapolated surface also feeds waves that cross many cells in a step.
        double stableShare = Math.Clamp(2 - waveCourant / 5, 0, 1);
        double predictorShare = theta < 1 ? Math.Min(1 - longStepWeight, stableShare) : 0;
        return new StepPlan(
            start,
            end,
            theta,
            bdf2Weight,
            predictorShare,
            IsShort: longStepWeight == 0 && !steady,
            WaveCourant: steady ? double.PositiveInfinity : waveCourant
        );
    }

    /// <summary>A step's error over its target.</summary>
    public double Judge(
        StepPlan plan,
        StepError error,
        CrossingRates rates,
        double negligible,
        double motion,
        bool steady
    )
    {
        double dt = plan.Duration;

        // 0 up to a Courant number of 5 for the water, and 1 from 10 on.
        double longStepWeight = steady ? 0 : Math.Clamp(dt * rates.Water / 5 - 1, 0, 1);
        double localTolerance = double.Lerp(LocalTolerance, LongLocalTolerance, longStepWeight);
        double local = error.LargestTruncation / localTolerance;

        double angle = double.Lerp(Angle, LongAngle, longStepWeight);
        double ofMotion = longStepWeight * MotionShare * motion;
        double allowed = angle * error.Change + PeakShare * peakChange + ofMotion + negligible + Tiny;
        double overall = dt / (0.5 * dt + lag) * error.Truncation / allowed;
        double usefulRate = Math.Max(rates.Fastest / UsefulCourant, rates.Water / UsefulWaterCourant);
        double cappedOverall = Math.Min(overall, SafetyFactor * Math.Pow(dt * usefulRate, 2));

        // A steady run needs no accuracy in time, only a guard against wild steps.
        double ratio = steady ? 0.25 * local : Math.Max(local, cappedOverall);

        // What a resolved step did not predict is a jump, such as a node drying, and no shorter step would
        // help.
        return Math.Min(ratio, SafetyFactor * dt * rates.Fastest / ResolvedCourant);
    }

    public void Visit(IStateVisitor visitor)
    {
        visitor.Visit("controller.proposal", ref proposal);
        visitor.Visit("controller.lag", ref lag);
        visitor.Visit("controller.growth", ref growth);
        visitor.Visit("controller.peak_change", ref peakChange);
        HasRates = visitor.Visit("controller.has_rates", HasRates ? 1 : 0) != 0;
    }

    /// <summary>
    /// In so short a step, passes that do not converge are flipping a switch, and no shorter one would help.
    /// </summary>
    public static bool IsResolved(StepPlan plan, CrossingRates rates) =>
        plan.Duration * rates.Fastest < 1.01 * ResolvedCourant;

    public static bool IsAcceptable(double error) => error < RejectionRatio;

    public void Accept(StepPlan plan, double error, double change, bool wasRetried)
    {
        double factor = Math.Min(Math.Sqrt(SafetyFactor / (error + Tiny)), wasRetried ? 1 : growth);
        growth = Math.Min(1 + GrowthRecovery * (growth - 1), MostGrowth);

        // A step that was cut short to land on a time says little about a longer one.
        bool wasCutShort = plan.Duration < 0.5 * proposal;
        double scaled = factor * plan.Duration;
        proposal = factor >= 1 || wasCutShort ? Math.Max(scaled, proposal) : scaled;
        lag = 0.5 * plan.Bdf2Weight * plan.Duration;
        peakChange = Math.Max(PeakMemory * peakChange, change);
        HasRates = true;
    }

    /// <param name="error">NaN for a step that failed outright.</param>
    public void Reject(StepPlan plan, double error)
    {
        double factor = error < 20 ? Math.Clamp(SafetyFactor / error, 0.3, 0.5) : 0.2;
        proposal = plan.Duration * factor;
        growth = 1 + Math.Max(GrowthCut * (growth - 1), 0.05);
    }
}
