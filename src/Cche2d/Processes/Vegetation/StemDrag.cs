using Cche2d.Flow.Friction;

namespace Cche2d.Processes.Vegetation;

/// <summary>Rigid stems: Drag = ½ C_d a min(height/h, 1).</summary>
/// <param name="Frontage">The frontal area a in a unit volume, by node (1/m).</param>
/// <param name="Height">By node (m).</param>
/// <param name="Coefficient">C_d.</param>
internal readonly record struct StemDrag(Field Frontage, Field Height, double Coefficient) : IDrag
{
    [MethodImpl(AggressiveInlining)]
    public Wide At(nint k, Wide depth) =>
        0.5 * Coefficient * Frontage[k] * Min(Height[k] / (depth + Tiny), 1);
}
