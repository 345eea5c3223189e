namespace Cche2d.Flow.Friction;

/// <summary>Rigid stems, which slow the water by Drag |U| U with Drag = ½ C_d a min(height/h, 1). The bed does not feel that force.</summary>
internal sealed class Vegetation(FieldPool pool, double dragCoefficient)
{
    /// <summary>By node: the frontal area a in a unit volume (1/m), and the height (m).</summary>
    public readonly Field Frontage = pool.Allocate();
    public readonly Field Height = pool.Allocate();

    /// <summary>1/m.</summary>
    [MethodImpl(AggressiveInlining)]
    public Wide Drag(nint k, Wide depth) =>
        0.5 * dragCoefficient * Frontage[k] * Min(Height[k] / (depth + Tiny), 1);

    public double DragAt(nint node, double depth) => Drag(node, new Wide(depth))[0];

    public void Visit(IStateVisitor visitor)
    {
        visitor.Visit("vegetation.frontage", Frontage);
        visitor.Visit("vegetation.height", Height);
    }
}
