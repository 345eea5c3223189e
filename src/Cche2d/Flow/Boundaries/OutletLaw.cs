namespace Cche2d.Flow.Boundaries;

/// <summary>
/// The level at an edge of an opening, as one continuous, rising function of the tailwater. It is that of a free
/// fall until the tailwater passes that, or in supercritical flow the sequent depth. Beyond, it is the tailwater.
/// </summary>
/// <param name="Free">The level of a free fall (m).</param>
/// <param name="Jump">The height of the jump that supercritical outflow would make (m).</param>
internal readonly record struct OutletLaw(double Free, double Jump)
{
    /// <summary>
    /// A jump is swept out or drowned, with nothing between. Here the change takes a quarter of its height, over
    /// which the level rises this many times as fast as the tailwater.
    /// </summary>
    private const double DrowningRate = 5;

    public double Level(double tailwater)
    {
        double drowning = Free + DrowningRate * (tailwater - Free - Jump);
        return Math.Max(Math.Min(tailwater, drowning), Free);
    }

    /// <summary>The highest tailwater that gives this level (m).</summary>
    public double Tailwater(double level) => Math.Max(level, Free + Jump + (level - Free) / DrowningRate);
}
