using Cche2d.Flow.TimeMarching;

namespace Cche2d.Sediment.BedChange;

/// <summary>Tells the flow's stepper how long a step the bed allows, on the flow's clock.</summary>
internal sealed class BedStepControl(
    SedimentSite site,
    MovingBed bed,
    BedStiffness stiffness,
    BedClock clock,
    BedForecast forecast
)
{
    private readonly BedPace pace = new();
    private readonly BedError error = new(site, bed, stiffness);
    private readonly SheetWatch sheets = new(site, bed, stiffness);

    /// <summary>That of the latest <see cref="BedRates"/> (1/s).</summary>
    private double explicitRate;

    public FloodSense Flood { get; } = new(site);

    /// <summary>One over the longest step that the bed is expected to allow (1/s).</summary>
    public double Rate(double now) => clock.FactorAt(now) * (pace.Rate + Tiny);

    /// <summary>A step over the last, both on the bed's clock; 0 if there is no last.</summary>
    public double Lengthening(double bedTime) => error.PastTime > 0 ? bedTime / error.PastTime : 0;

    /// <summary>Whether a step of the user's length is expected to be unstable.</summary>
    public bool Forbids(double now, double duration) => pace.Excess(clock.LeastFactorAt(now) * duration) > 0;

    /// <summary>How many times too long a finished step of the flow is, or 0 if it may stand.</summary>
    /// <param name="courant">The most cells that the water crossed in it.</param>
    /// <param name="ofBanks">One over the longest step that they allow, on the bed's clock (1/s).</param>
    public double Judge(StepPlan plan, double courant, BedRates rates, double ofBanks)
    {
        double ofExchange = pace.IsBlind ? forecast.FromExchange() : 0;
        double ofLoads = Math.Max(forecast.FromSupplies(plan), ofExchange);

        // No sheet comes or goes faster than its water crosses a cell.
        double ofSheets = Math.Min(error.Rate(sheets.Growth()), courant / (clock.BedTime(plan) + 1e-30));
        pace.Foresee(rates, Math.Max(ofLoads, Math.Max(ofBanks, ofSheets)));
        clock.Feel(rates);
        explicitRate = rates.Explicit;
        if (clock.IsAutomatic && clock.BedTime(plan) > 0)
        {
            clock.Choose(plan, Math.Max(pace.Rate, rates.Explicit), courant, Flood.IsSteady(plan));
        }

        return pace.Excess(clock.BedTime(plan));
    }

    /// <summary>Comes after the loads have moved the bed, and before the flow sees that.</summary>
    /// <param name="overrun">How many times too long the step was for the active layer.</param>
    /// <param name="slowing">
    /// Of its sorting by suspension, which may be ½ √tolerance: 7 % by default.
    /// </param>
    public void Observe(double bedTime, double overrun, double slowing)
    {
        overrun = Math.Max(overrun, slowing / (0.5 * Math.Sqrt(site.Tolerance)));
        pace.Observe(Math.Max(error.Measure(bedTime, explicitRate * bedTime), overrun), bedTime);
        forecast.Remember();
        sheets.Remember();
    }

    /// <summary>
    /// After a steady run or a change from outside, earlier steps say nothing of how fast the bed moves.
    /// </summary>
    public void Forget()
    {
        pace.Forget();
        error.Forget();
        forecast.Forget();
    }

    public void Visit(IStateVisitor visitor)
    {
        pace.Visit(visitor);
        var newer = visitor.AddedIn(version: 5);
        error.Visit(newer);
        forecast.Visit(newer);
        sheets.Visit(newer);
        Flood.Visit(newer);
    }
}
