namespace Cche2d.Flow.TimeMarching;

/// <summary>How a kind of step takes its passes. None of this changes the answer that they converge to.</summary>
internal sealed record PassRules
{
    /// <summary>For a step in which the water crosses less than a cell.</summary>
    public static readonly PassRules Short = new()
    {
        AdvectionStiffening = 1,
        SurfaceReduction = 0.03,
        ExtrapolatesFluxes = true,
    };

    /// <summary>For a step of pseudo-time.</summary>
    public static readonly PassRules Steady = new() { GuessedPasses = 3 };

    /// <summary>For a longer step that is accurate in time.</summary>
    public static readonly PassRules Long = Steady with { FirstPassSlack = 30, MostAdvectionRatio = 5 };

    /// <summary>
    /// The bounded scheme and the full stress term can each respond twice as strongly as momentum's matrix,
    /// which would make the passes of a long step oscillate. A matrix that is this much stiffer damps that.
    /// </summary>
    public const double Stiffening = 1.25;

    /// <summary>The factor on advection in momentum's matrix.</summary>
    public double AdvectionStiffening { get; private init; } = Stiffening;

    /// <summary>
    /// So many passes begin with a guess of the front. Where the surface solve takes it back each time, later
    /// ones would never converge.
    /// </summary>
    public int GuessedPasses { get; private init; }

    /// <summary>The surface solve's residual falls by at least this factor.</summary>
    public double SurfaceReduction { get; private init; } = 0.15;

    /// <summary>The first solve may leave this many times more, since that never reaches the depth.</summary>
    public double FirstPassSlack { get; private init; } = 1;

    /// <summary>
    /// A pass's change is weighted up by at most this ratio of advection to friction. Beyond it, the relaxed
    /// passes mend the surface.
    /// </summary>
    public double MostAdvectionRatio { get; private init; }

    /// <summary>Whether the fluxes, and an inlet's, follow their trend before the first pass.</summary>
    public bool ExtrapolatesFluxes { get; private init; }
}
