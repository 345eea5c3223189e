namespace Cche2d.Scalars;

/// <summary>
/// How a carried quantity c is gained and lost in place: each node gains Rate (Target − c) per second.
/// </summary>
internal sealed class Exchange(FieldPool pool, WaterMovement water)
{
    /// <summary>m³/s.</summary>
    public readonly Field Rate = pool.Scratch();

    /// <summary>The value at equilibrium.</summary>
    public readonly Field Target = pool.Scratch();

    /// <summary>
    /// Rate × Target, or less where the supply is short. It lasts only while its scalar advances.
    /// </summary>
    public readonly Field Supply = water.Supply;

    /// <summary>What each node has gained in the step. It lasts until the next scalar advances.</summary>
    public readonly Field Gained = water.Gained;

    /// <summary>What a node would gain at this value, were the supply never short.</summary>
    [MethodImpl(AggressiveInlining)]
    public Wide Demand(nint k, Wide value) => Rate[k] * (Target[k] - value);

    /// <summary>
    /// The node gains Supply − Loss c. Where the supply is short, the loss is cut so that the net gain at
    /// this value is still the full one, or else the whole supply.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public Wide Loss(nint k, Wide value)
    {
        Wide shortfall = Rate[k] * Target[k] - Supply[k];
        return Positive(Any(Abs(shortfall) > 0) ? Rate[k] - shortfall / (value + Tiny) : Rate[k]);
    }
}
