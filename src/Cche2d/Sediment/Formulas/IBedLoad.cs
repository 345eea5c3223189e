namespace Cche2d.Sediment.Formulas;

/// <summary>How hard the flow pulls at the grains.</summary>
/// <param name="Total">θ from the whole bed shear stress.</param>
/// <param name="OnGrains">θ′ from its part that acts on the grains.</param>
/// <param name="Critical">θ_cr, on the local slope.</param>
/// <param name="Mobility">U² / ((s − 1) g d).</param>
/// <param name="Hiding">ξ, which the critical number includes.</param>
internal readonly record struct Shields(Wide Total, Wide OnGrains, Wide Critical, Wide Mobility, Wide Hiding)
{
    /// <summary>Van Rijn's T = (θ′ − θ_cr) / θ_cr, and 0 below the threshold.</summary>
    public Wide Stage
    {
        [MethodImpl(AggressiveInlining)]
        get => Positive(OnGrains / (Critical + Tiny) - 1);
    }

    /// <summary>Those of a flow that is this many times as fast.</summary>
    [MethodImpl(AggressiveInlining)]
    public Shields AtSpeed(Wide factor)
    {
        Wide squared = factor * factor;
        return new Shields(squared * Total, squared * OnGrains, Critical, squared * Mobility, Hiding);
    }
}

internal interface IBedLoad
{
    /// <summary>
    /// Φ, the transport rate over √((s − 1) g d³); and U ∂Φ/∂U, which sets the speed of bed waves.
    /// </summary>
    (Wide Rate, Wide Response) Rate(Shields shields);
}
