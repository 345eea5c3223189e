namespace Cche2d.Sediment.BedChange;

/// <summary>
/// How long a step the bed allows, on its own clock. It follows from the last step's error. A step is not taken
/// back once the bed has moved, so one in which the loads have leapt is refused beforehand.
/// </summary>
internal sealed class BedPace
{
    /// <summary>
    /// The limits have a margin, so a step is only repeated when it is this many times as long.
    /// </summary>
    private const double Overshoot = 1.6;

    /// <summary>The last error allows for loads that grow by this factor from one step to the next.</summary>
    private const double UsualGrowth = 1.5;

    /// <summary>
    /// The next step goes as the error to this power: 0.6 over its order in Δt, which is 1 to 2.
    /// </summary>
    private const double Gain = 0.4;

    /// <summary>One over the step that the last error asks for (1/s); 0 if there is none to go by.</summary>
    private double accurateRate;

    /// <summary>One over the longest step that is safe in the present flow (1/s).</summary>
    private double safeRate;

    /// <summary><see cref="BedRates.SpeedShare"/> in the last step, as a measure of its loads.</summary>
    private double pastLoads;

    private double loads;

    public bool IsBlind => accurateRate == 0;

    /// <summary>One over the longest step that the bed is expected to allow (1/s).</summary>
    public double Rate => Math.Max(safeRate, accurateRate);

    /// <summary>Takes up a finished step of the flow. An explicit step is always safe.</summary>
    /// <param name="foreseen">A further limit, from moves that no past error can show (1/s).</param>
    public void Foresee(BedRates rates, double foreseen)
    {
        loads = rates.SpeedShare;
        double growth = loads / (UsualGrowth * pastLoads + 1e-30);
        safeRate = Math.Max(
            foreseen,
            IsBlind ? rates.Explicit : Math.Min(rates.Explicit, growth * accurateRate)
        );
    }

    /// <summary>How many times too long a step is, or 0 if it may stand.</summary>
    public double Excess(double bedTime) => bedTime * safeRate > Overshoot ? bedTime * safeRate : 0;

    /// <param name="error">That of a step that stands, over its target.</param>
    public void Observe(double error, double bedTime)
    {
        double asked = Math.Pow(Math.Max(error, 1e-3), Gain) / bedTime;

        // A step that was cut short to land on a time says little about a longer one.
        accurateRate = error < 1 && !IsBlind ? Math.Min(asked, accurateRate) : asked;
        pastLoads = loads;
    }

    /// <summary>
    /// After a steady run or a change from outside, earlier steps say nothing of how fast the bed moves.
    /// </summary>
    public void Forget() => accurateRate = 0;

    public void Visit(IStateVisitor visitor)
    {
        visitor.Visit("sediment.stable_rate", ref safeRate);
        visitor.Visit("sediment.accurate_rate", ref accurateRate);
        visitor.AddedIn(version: 5).Visit("sediment.past_loads", ref pastLoads);
    }
}
