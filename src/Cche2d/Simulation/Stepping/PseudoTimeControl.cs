using Cche2d.Flow.State;
using Cche2d.Flow.Steady;

namespace Cche2d.Simulation.Stepping;

/// <summary>
/// The pseudo-time step of a steady run. It tries its schemes in turn, each until the flow only oscillates.
/// </summary>
/// <param name="length">The cells along the mesh's longer side.</param>
internal sealed class PseudoTimeControl(int length, Drift drift)
{
    /// <summary>
    /// The steps without progress that show a stall, beyond those in which the water passes through.
    /// </summary>
    private const int Patience = 50;

    private static readonly Scheme[] Schemes =
    [
        // Newton's method. Relaxed momentum speeds up the short waves of the surface.
        new(Courant: 1000, Relaxation: 0.2, Passes: 1),
        // Relaxation is inertia to an eddy, and can keep it alive.
        new(Courant: 1000, Relaxation: 0, Passes: 1),
        // Jumps and k-ε may settle only in steps that follow them.
        new(Courant: 10, Relaxation: 0, Passes: 2),
        new(Courant: 1, Relaxation: 0, Passes: 2),
    ];

    private int stage;
    private int stepsWithoutProgress;
    private double lowestIncrement = double.PositiveInfinity;
    private double leastVolume = double.PositiveInfinity;
    private double mostVolume;
    private double longestStep;

    public Scheme Now => Schemes[Math.Min(stage, Schemes.Length - 1)];

    /// <summary>Whether the flow only oscillates, under every scheme.</summary>
    public bool HasGivenUp => stage >= Schemes.Length;

    /// <summary>Those of the last step.</summary>
    public Increments Last { get; private set; } = new(Velocity: 1, Surface: 1);

    /// <summary>The larger of them.</summary>
    public double Increment => Math.Max(Last.Velocity, Last.Surface);

    /// <summary>
    /// Progress is an increment a tenth below the lowest, a volume a hundredth beyond any before, a step
    /// twice as long as any before, or in long steps a drift that leads ever further.
    /// </summary>
    public void Observe(Increments increments, WaterExtent water, double step)
    {
        if (step > 2 * longestStep)
        {
            longestStep = step;
            stepsWithoutProgress = 0;
        }
        Last = increments;
        double volume = water.Area * water.MeanDepth;
        bool isFilling = volume > 1.01 * mostVolume || volume < 0.99 * leastVolume;
        if (isFilling || Increment < 0.9 * lowestIncrement)
        {
            lowestIncrement = Increment;
            leastVolume = Math.Min(leastVolume, volume);
            mostVolume = Math.Max(mostVolume, volume);
            stepsWithoutProgress = 0;
            drift.Mark();
        }
        else if (Now.IsLong && drift.HasGoneFurther())
        {
            stepsWithoutProgress = 0;
        }
        else if (++stepsWithoutProgress > Patience + 2 * length / Now.Courant)
        {
            stage++;
            lowestIncrement = double.PositiveInfinity;
        }
    }

    /// <param name="Courant">The most cells that the water may cross in a step.</param>
    /// <param name="Relaxation">See <see cref="Flow.TimeMarching.StepPlan"/>.</param>
    internal readonly record struct Scheme(double Courant, double Relaxation, int Passes)
    {
        /// <summary>Short steps follow eddies that are shed, and would take each for a drift.</summary>
        public bool IsLong => Passes == 1;
    }
}
