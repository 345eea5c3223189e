namespace Cche2d.Scalars;

/// <summary>
/// How a carried quantity c is gained and lost in place: each node gains Rate (Target − c) per second.
/// </summary>
internal sealed class Exchange(FieldPool pool)
{
    /// <summary>m³/s.</summary>
    public readonly Field Rate = pool.Scratch();

    /// <summary>The value at equilibrium.</summary>
    public readonly Field Target = pool.Scratch();

    /// <summary>Rate × Target, or less where the supply is short.</summary>
    public readonly Field Supply = pool.Scratch();

    /// <summary>What each node has gained in the step.</summary>
    public readonly Field Gained = pool.Scratch();

    /// <summary>
    /// The node gains Supply − Loss c. Where the supply is short, the loss is cut so that the net gain is
    /// still the full one, or else the whole supply.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public Wide Loss(nint k, Wide value) =>
        Positive(Rate[k] - (Rate[k] * Target[k] - Supply[k]) / (value + Tiny));
}
